/* Rain, snow and glitter: small things all over the picture that are gone at once, or fall.
 * Among them, one more of their size means nothing. */
#ifndef SUNDER_STREAM_OBJECTS_SHOWERS_H
#define SUNDER_STREAM_OBJECTS_SHOWERS_H

#include "stream/objects/sight.h"

enum { SHOWER_SIZES = 8 /* each has twice the area of the one before */, SHOWER_COLUMNS = 4 };

typedef enum Drop { DROP_FLICKERS, DROP_FALLS, DROP_RISES } Drop;

typedef struct Shower {
    float sizes[SHOWER_SIZES], columns[SHOWER_COLUMNS]; /* fading counts of drops */
    float dark;    /* and of those that were darker than the background */
    bool bright;   /* next to none was, so a dark thing is no drop */
    float largest; /* share of the picture that they reach; 0 without a shower */
} Shower;

void sdr_note_drop(Shower *shower, const Sight *sight, Point at, float area, Drop kind, bool dark);

/* Once a frame, after its drops. */
void sdr_shower_step(Shower *shower, float seconds);

#endif
