/* What a track has done so far. Lengths are in cells, and times in seconds. */
#ifndef SUNDER_STREAM_OBJECTS_CONDUCT_H
#define SUNDER_STREAM_OBJECTS_CONDUCT_H

#include "stream/objects/sight.h"
#include "stream/objects/stirring.h"

typedef struct Conduct {
    Stirring now;
    double since;  /* when it came, or last rested without having moved */
    Rect origin;   /* where it was then */
    Rect last;     /* where it was last seen */
    Rect extent;   /* around all of it since */
    float travel;  /* the farthest that all of it has been from the origin */
    int steps;     /* frames in which that grew, without a jump */
    float walked;  /* the part of the travel that they made */
    int run;       /* those of them since its last pause */
    float stalled; /* time since the last of them */
    bool turned;   /* it has come a good way back */
    float stirred; /* time for which it has stirred, less its pauses */
    float still;   /* time since it last did */
    float glowed;  /* share of its recent frames in which it was a glow */
    float length;  /* the longest side that its box has lately had */
    Point home;    /* its mean place of late */
    float stay;    /* time since it was far from there, or came in; INFINITY if never */

    /* What behaviour.c has made of that. */
    bool appeared; /* all at once, as a thing may */
    bool moved;    /* it has proved to be a moving thing */
    bool sped;     /* it has been noted for a shower */
} Conduct;

/* Seconds without stirring that make a pause. */
#define PAUSE 0.25f

/* Forgets what it has done, but not where it belongs. */
void sdr_conduct_begin(Conduct *conduct, Rect box, double time);

/* Adds a sighting, `seconds` after the last frame, of a thing that goes `speed` cells a second. */
void sdr_conduct_add(Conduct *conduct, const Sight *sight, Rect seen, float speed, float seconds);

#endif
