/* The way that a thing has taken, in a bounded number of sightings. */
#ifndef SUNDER_STREAM_OBJECTS_TRAIL_H
#define SUNDER_STREAM_OBJECTS_TRAIL_H

#include "stream/objects/rect.h"
#include "sunder/objects.h"

typedef struct Sighting {
    int64_t frame; /* counts the frames that were tracked */
    double time;
    Rect box;
    bool hidden; /* the box is inferred */
} Sighting;

typedef struct Trail {
    Sighting sightings[SUNDER_MAX_PATH];
    float detours[SUNDER_MAX_PATH]; /* what is lost by leaving each out */
    int count;
} Trail;

/* A full trail gives up the sighting that its neighbours tell best, but never its first. */
void sdr_trail_add(Trail *trail, const Sighting *sighting);

static inline const Sighting *last_sighting(const Trail *trail)
{
    return &trail->sightings[trail->count - 1];
}

#endif
