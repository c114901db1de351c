/* One frame as the tracker sees it, in the frame's own place. */
#ifndef SUNDER_STREAM_OBJECTS_SIGHT_H
#define SUNDER_STREAM_OBJECTS_SIGHT_H

#include "stream/objects/rect.h"

typedef struct Sight {
    const Frame *frame;
    const Plane *mask;
    const Blobs *blobs; /* of the mask */
    Warp step;          /* the camera's, since the frame before */
    double time;
    float seconds;  /* since the frame before */
    float interval; /* between the footage's frames, which is less where some were skipped */
} Sight;

static inline bool is_at_edge(const Sight *sight, Rect box)
{
    return box.left <= 1 || box.top <= 1 || box.right >= (float)sight->mask->width - 1 ||
           box.bottom >= (float)sight->mask->height - 1;
}

/* The share of the picture that this many cells are. */
static inline float share_of_sight(const Sight *sight, float cells)
{
    return cells / (float)(sight->mask->width * sight->mask->height);
}

#endif
