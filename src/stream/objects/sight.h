/* One frame as the tracker sees it, in the frame's own place. */
#ifndef SUNDER_STREAM_OBJECTS_SIGHT_H
#define SUNDER_STREAM_OBJECTS_SIGHT_H

#include "stream/objects/rect.h"

typedef struct Sight {
    const Frame *frame;
    const Plane *mask;
    const Blobs *blobs; /* of the mask */
    double time;
    float seconds; /* since the frame before */
} Sight;

#endif
