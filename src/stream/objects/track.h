/* One thing that is being followed. Lengths are in cells, and times in seconds. */
#ifndef SUNDER_STREAM_OBJECTS_TRACK_H
#define SUNDER_STREAM_OBJECTS_TRACK_H

#include "stream/objects/appearance.h"
#include "stream/objects/conduct.h"
#include "stream/objects/trail.h"

/* The signs that it is two things; see groups.h. */
typedef struct Parting {
    float apart;  /* time for which it has been in two large pieces */
    Point place;  /* of the gap between them, at first */
    float gap;    /* and its width */
    float paired; /* time for which it has had two heads */
} Parting;

typedef struct Track {
    int64_t id;     /* 0 until it is trusted */
    Point at;       /* the centre, in this frame */
    Point velocity; /* cells a second */
    Point size;     /* of the whole thing, however much of it shows */
    float area;     /* that it fills */
    int sightings;
    float age;
    float unseen;  /* since the last sighting */
    float hidden;  /* for which it has been behind others */
    float stumble; /* by how many doubts it has lately missed its predicted place */
    float solo;    /* the farthest that it has been from its origin while within no other's box */
    Point sized;   /* where the usual size was last learned from it */
    bool lost;     /* it is no longer looked for, but a new track may turn out to be it */
    bool ended;
    Parting parting;
    Conduct conduct;
    Appearance look;
    Trail trail;

    /* What this frame has of it. */
    int blob;  /* the main one, or -1 */
    int piece; /* the largest beside that, or -1 */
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

static inline float speed_of(const Track *track)
{
    return length_of(track->velocity.x, track->velocity.y);
}

void sdr_track_start(Track *track, const Sight *sight, Rect box, int area);

/* Moves it to where it should be in this frame. */
void sdr_track_predict(Track *track, const Sight *sight);

/* How far from there it may well be. */
float sdr_track_doubt(const Track *track, const Sight *sight);

/* It has turned out to be this much of what it was taken for. */
void sdr_track_reshape(Track *track, const Sight *sight, Rect box, int area);

/* It has come nearer, or gone further off. */
void sdr_track_scale(Track *track, float factor);

/* It alone fills track->seen. */
void sdr_track_measure(Track *track, const Sight *sight);

/* It shares its blob, and is looked for in what those in front of it have not taken. Returns the
 * share of it that shows. */
float sdr_track_locate(Track *track, Plane *taken, const Sight *sight, Rect blob);

#endif
