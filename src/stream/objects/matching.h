/* Which blobs belong to which tracks. */
#ifndef SUNDER_STREAM_OBJECTS_MATCHING_H
#define SUNDER_STREAM_OBJECTS_MATCHING_H

#include "stream/objects/track.h"

/* The blobs of a frame that are looked at. If there are more, the smallest are left out. */
enum { MOST_BLOBS = 2 * SUNDER_MAX_OBJECTS, MOST_PAIRS = 8 * SUNDER_MAX_OBJECTS };

typedef struct Candidate {
    const Blob *blob;
    Rect box;
    int tracks;   /* whose main blob it is */
    bool counted; /* as motion */
    Track *owner; /* the first of those, or the track that it is a piece of */
} Candidate;

typedef struct Pair {
    float cost;
    int track, blob;
} Pair;

typedef struct Matching {
    Candidate blobs[MOST_BLOBS];
    int count;
    Pair pairs[MOST_PAIRS];
} Matching;

/* Gives the tracks their main blobs, and what is seen of those that have theirs to themselves. */
void sdr_match(Matching *matching, Track *const *tracks, int count, const Sight *sight);

#endif
