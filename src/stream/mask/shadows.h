/* Cast shadows and dim reflections. They dim the background and leave its texture, while an object
 * replaces it. Few cells have texture enough to tell, so the stage learns, for every attenuation
 * and tint, how much of the texture survives, and applies that to all cells of that colour. */
#ifndef SUNDER_STREAM_SHADOWS_H
#define SUNDER_STREAM_SHADOWS_H

#include "stream/image/grid.h"

enum { ATTENUATIONS = 12, TINTS = 7, SHADES = ATTENUATIONS * TINTS * TINTS };

/* Recent weighted sums over the cells of each shade, across and then down: their ratio is the share
 * that survives. */
typedef struct Shadows {
    float found[2 * SHADES];    /* frame's gradient times the dimmed background's */
    float expected[2 * SHADES]; /* the latter squared */
} Shadows;

/* Lowers the evidence in shadows, and marks them in the scene's `shade`. Learns from the frame as
 * `seconds` of footage, unless that is 0. */
void sdr_find_shadows(Shadows *shadows, const Scene *scene, float seconds);

#endif
