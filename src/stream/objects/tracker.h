/* Follows the things in the mask from frame to frame. */
#ifndef SUNDER_STREAM_OBJECTS_TRACKER_H
#define SUNDER_STREAM_OBJECTS_TRACKER_H

#include "stream/objects/matching.h"

typedef struct Tracker {
    Track *tracks[SUNDER_MAX_OBJECTS]; /* those in use by their age, then the free ones */
    int count;
    int64_t frames, last_id;
    double time; /* of the latest frame */
    Matching *matching;
    Plane taken; /* clear between frames */
} Tracker;

void sdr_tracker_init(Tracker *tracker, const Grid *grid, Arena *arena);

/* Ends all tracks. */
void sdr_tracker_clear(Tracker *tracker);

void sdr_track(Tracker *tracker, const Sight *sight);

#endif
