/* Frames that do not belong. Robust PCA with a block-sparse error (Tang and Nehorai) sets whole
 * columns aside; a stream has to decide as they come, so it holds a doubtful frame out, and learns
 * from what follows whether that was an outlier, a change of light or a new view. */
#ifndef SUNDER_STREAM_CAMERA_OUTLIERS_H
#define SUNDER_STREAM_CAMERA_OUTLIERS_H

#include "stream/camera/align.h"
#include "stream/core/event_queue.h"

typedef enum FrameKind {
    FRAME_NORMAL,
    FRAME_DOUBTFUL, /* the same view, abruptly changed: separate it, but learn nothing yet */
    FRAME_FOREIGN,  /* not this view: no foreground, and no learning */
    FRAME_NEW_VIEW, /* foreign for so long that the model has to start again */
} FrameKind;

typedef struct Outliers {
    float usual_inliers;
    float best_inliers;  /* of late: that many show when nothing is in the way */
    float last_changed;  /* of the last normal frame */
    int held;            /* frames held out in a row */
    double since, until; /* the times of the first and the last of them */
    double textured;     /* seconds that foreign frames have shown a picture */
    bool reported;
    double patience; /* seconds to wait for a covered lens */
} Outliers;

void sdr_outliers_reset(Outliers *outliers);

/* Whether the frame has lost the view. */
bool sdr_is_foreign(const Outliers *outliers, const Alignment *alignment);

/* The share of the background that the frame shows, in whatever light. */
float sdr_visible_share(const Outliers *outliers, const Alignment *alignment);

/* Classifies the next frame, `seconds` after the last, and reports what has become clear.
 * Foreground `covered` this share of the last one. */
FrameKind sdr_classify_frame(Outliers *outliers, EventQueue *events, const Alignment *alignment,
                             double time, float seconds, float covered);

/* Reports frames that are still held out when the input ends. */
void sdr_outliers_flush(Outliers *outliers, EventQueue *events);

#endif
