/* Follows the things in the mask from frame to frame. */
#ifndef SUNDER_STREAM_OBJECTS_TRACKER_H
#define SUNDER_STREAM_OBJECTS_TRACKER_H

#include "stream/objects/matching.h"
#include "stream/objects/sizes.h"

typedef struct Tracker {
    Track *tracks[SUNDER_MAX_OBJECTS]; /* those in use first, then the free ones */
    int count;
    int64_t frames, last_id;
    double time; /* of the latest frame */
    Sizes sizes;
    Matching *matching;
    Plane taken; /* clear between frames */
} Tracker;

void sdr_tracker_init(Tracker *tracker, const Grid *grid, Arena *arena);

/* Ends all tracks. */
void sdr_tracker_clear(Tracker *tracker);

/* Finds the tracks in the next frame, and starts new ones. */
void sdr_track(Tracker *tracker, const Sight *sight);

/* Then, once their conduct is judged: gives identities to those that have moved. */
void sdr_identify(Tracker *tracker, const Sight *sight);

#endif
