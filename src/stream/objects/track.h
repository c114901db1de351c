/* One thing that is being followed. Lengths are in cells. */
#ifndef SUNDER_STREAM_OBJECTS_TRACK_H
#define SUNDER_STREAM_OBJECTS_TRACK_H

#include "stream/objects/appearance.h"
#include "stream/objects/trail.h"

typedef struct Track {
    int64_t id;     /* 0 until it is trusted */
    Point at;       /* the centre, in this frame */
    Point velocity; /* cells a second */
    Point size;     /* of the whole thing, however much of it shows */
    float area;     /* that it fills */
    int sightings;
    float age;    /* seconds */
    float unseen; /* seconds since the last sighting */
    float shared; /* seconds since it last had a blob to itself */
    Appearance look;
    Trail trail;

    /* What this frame has of it. */
    int blob; /* the main one, or -1 */
    Rect seen;
    int seen_area;
} Track;

static inline Rect box_of_track(const Track *track)
{
    return rect_around(track->at, track->size);
}

/* A length that stands for its size. */
static inline float girth_of(const Track *track)
{
    return sqrtf(track->size.x * track->size.y);
}

void sdr_track_start(Track *track, const Sight *sight, Rect box, int area);

/* Moves it to where it should be in the next frame. */
void sdr_track_predict(Track *track, float seconds);

/* How far from there it may well be. */
float sdr_track_doubt(const Track *track, const Sight *sight);

/* It alone fills track->seen. */
void sdr_track_measure(Track *track, const Sight *sight);

/* It shares its blob, and is looked for in what those in front of it have not taken. Returns the
 * share of it that shows. */
float sdr_track_locate(Track *track, Plane *taken, const Sight *sight, Rect blob);

#endif
