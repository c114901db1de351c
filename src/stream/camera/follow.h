/* Carries the model along with a camera that pans or zooms. Frames are moved onto the model while
 * the camera only shakes; the model itself moves, and blurs a little, only once it is left behind.
 */
#ifndef SUNDER_STREAM_ANCHOR_H
#define SUNDER_STREAM_ANCHOR_H

#include "stream/image/warp.h"

typedef struct Anchor {
    Warp drift;  /* the recent mean of the warp */
    float *copy; /* of one field */
} Anchor;

void sdr_anchor_init(Anchor *anchor, const Scene *scene, Arena *arena);

/* Whether the model has been left behind, given the warp of a frame `seconds` after the last. */
bool sdr_anchor_adrift(Anchor *anchor, const Scene *scene, const Warp *warp, float seconds);

/* Moves the model onto the scene's frame, which is not warped, and leaves in `warp` the fraction
 * of a cell that remains. New ground starts from that frame. */
void sdr_anchor_move(Anchor *anchor, Scene *scene, Warp *warp, const Plane *previous);

#endif
