/* When what was taken for one thing is two. */
#ifndef SUNDER_STREAM_OBJECTS_GROUPS_H
#define SUNDER_STREAM_OBJECTS_GROUPS_H

#include "stream/objects/matching.h"
#include "stream/objects/sizes.h"

typedef struct Part {
    Rect box;
    int area;
} Part;

/* For a track that has its blobs to itself. If it is two, gives them: the first stays the track. */
bool sdr_find_parts(Part parts[2], Track *track, const Matching *matching, const Sizes *sizes,
                    const Sight *sight);

#endif
