/* Finds where a frame lies against the background, and how much of the background it still shows.
 */
#ifndef SUNDER_STREAM_CAMERA_ALIGN_H
#define SUNDER_STREAM_CAMERA_ALIGN_H

#include "stream/camera/landmarks.h"

enum { LEVELS = 3, MAX_HALVINGS = 8 };

typedef struct Aligner {
    int finest; /* halvings of the cells that give the finest level used */
    Plane frame[MAX_HALVINGS + 1], reference[MAX_HALVINGS + 1];
    Plane high_pass[LEVELS], reference_high_pass[LEVELS]; /* each less its local mean */
    const Plane *unrest;                                  /* of the reference's model */
    Landmarks landmarks[LEVELS];
    Landmarks firm;       /* those of the finest level that say whether the camera has moved */
    int picked, filtered; /* levels, from the finest, with current landmarks and high_pass */
} Aligner;

typedef struct Alignment {
    Warp warp;     /* from the model to the frame */
    float inliers; /* share of the landmarks that the frame shows; negative if there are too few */
    float changed; /* share of the picture whose brightness is far from the background's */
    bool blank;    /* the frame has next to no texture of its own */
} Alignment;

Aligner *sdr_aligner_new(const Grid *grid, Arena *arena);

/* Takes a background's luma as what frames are compared with. Its model's `unrest` is borrowed. */
void sdr_aligner_refresh(Aligner *aligner, const Dsp *dsp, const Plane *luma, const Plane *unrest);

/* Searches from the warp of the last frame, or assumes no movement if `last` is NULL. */
Alignment sdr_align(Aligner *aligner, const Grid *grid, const Frame *frame, const Warp *last);

#endif
