/* The models of the views that a camera has left, for when it comes back on its patrol. */
#ifndef SUNDER_STREAM_CAMERA_VIEWS_H
#define SUNDER_STREAM_CAMERA_VIEWS_H

#include "stream/camera/align.h"
#include "stream/model/background.h"

enum { MOST_VIEWS = 8 };

typedef struct View {
    Arena arena;
    Model model;
    Aligner *aligner;
    float usual_inliers;
    double left; /* when the camera did */
} View;

typedef struct Views {
    View list[MOST_VIEWS];
    int count;
    View *current; /* that the camera is on, or has not yet got away from; or NULL */
    float rested;  /* seconds since the model was started, recalled or moved */
} Views;

/* Forgets and frees them all. */
void sdr_views_clear(Views *views);

/* Whether the camera has stayed long enough for its model to be that of a view. */
bool sdr_has_dwelt(const Views *views);

/* The model is about to be moved or replaced. If it is that of a view, keeps a copy, for which the
 * view that was left longest ago may have to go. */
void sdr_leave_view(Views *views, const Model *model, const Background *background,
                    const Grid *grid, float usual_inliers, double clock);

/* Another view that the frame shows, or NULL. */
View *sdr_find_view(Views *views, Alignment *alignment, const Grid *grid, const Frame *frame);

#endif
