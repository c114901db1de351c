#include "stream/objects/showers.h"

/* Shares of the picture. Two drops may overlap, and the largest are flakes before the lens. */
static const float USUAL_DROP = 0.004f;
static const float LARGEST_DROP = 0.016f;
static const float RARE = 0.02f;     /* share of the drops that may be larger than the rest */
static const float FEW_DARK = 0.05f; /* share of the drops */

/* A shower has had a drop in nearly every column in the last MEMORY seconds: traffic keeps to its
 * lanes, and goes both ways. Most scenes have specks that merely flicker, so those weigh less. */
static const float MEMORY = 20;
static const float WET = 0.8f;
static const float WEIGHTS[] = {[DROP_FLICKERS] = 0.1f, [DROP_FALLS] = 1, [DROP_RISES] = -1};

static float limit_of(int size)
{
    return ldexpf(LARGEST_DROP, size + 1 - SHOWER_SIZES);
}

void sdr_note_drop(Shower *shower, const Sight *sight, Point at, float area, Drop kind, bool dark)
{
    int size = 0;
    while (size < SHOWER_SIZES && share_of_sight(sight, area) > limit_of(size))
        size++;
    if (size == SHOWER_SIZES)
        return;
    shower->sizes[size] += maxf(WEIGHTS[kind], 0);
    shower->dark += dark ? maxf(WEIGHTS[kind], 0) : 0;
    const int column = (int)at.x * SHOWER_COLUMNS / sight->mask->width;
    for (int c = 0; c < SHOWER_COLUMNS; c++)
        if (c == column || kind == DROP_RISES)
            shower->columns[c] = maxf(shower->columns[c] + WEIGHTS[kind], 0);
}

static float fade(float *count, float seconds)
{
    return *count = *count > 1e-3f ? *count * MEMORY / (MEMORY + seconds) : 0;
}

void sdr_shower_step(Shower *shower, float seconds)
{
    int wet = 0;
    for (int c = 0; c < SHOWER_COLUMNS; c++)
        wet += fade(&shower->columns[c], seconds) > WET;
    float all = 0;
    for (int size = 0; size < SHOWER_SIZES; size++)
        all += fade(&shower->sizes[size], seconds);
    shower->bright = fade(&shower->dark, seconds) < FEW_DARK * all;
    int size = SHOWER_SIZES - 1;
    for (float larger = 0; size && (larger += shower->sizes[size]) < RARE * all;)
        size--;
    shower->largest =
        wet < SHOWER_COLUMNS - 1 ? 0 : clampf(2 * limit_of(size), USUAL_DROP, LARGEST_DROP);
}
