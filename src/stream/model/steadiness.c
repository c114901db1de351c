#include "stream/model/steadiness.h"

#include <math.h>

enum { SIDE = 6 };  /* samples to a side of a part */
enum { CLIP = 10 }; /* levels: a larger residual is a thing or a leaf, and counts no more */

/* A part's mean may move by this many levels and this share of the spread, which is its own noise.
 * Chroma and the spread are means of all parts, and may move by the third share of that. */
static const float DRIFT = 0.7f;
static const float DRIFT_SPREAD = 0.6f;
static const float OVERALL = 0.4f;

static int residual_at(const Fitted *in, int channel, ptrdiff_t at)
{
    return iclamp(in->frame->cells[channel].data[at] - in->background->cells[channel].data[at],
                  -CLIP, CLIP);
}

Gauge sdr_gauge_light(const Fitted *in, const Plane *hidden)
{
    enum { ACROSS = SIDE * GAUGE_COLUMNS, DOWN = SIDE * GAUGE_ROWS };
    int luma[GAUGE_ROWS][GAUGE_COLUMNS] = {0}, u = 0, v = 0, spread = 0;
    for (int j = 0; j < DOWN; j++) {
        const ptrdiff_t row = (2 * j + 1) * hidden->height / (2 * DOWN) * hidden->stride;
        for (int i = 0; i < ACROSS; i++) {
            const ptrdiff_t at = row + (2 * i + 1) * hidden->width / (2 * ACROSS);
            if (hidden->data[at])
                continue;
            const int residual = residual_at(in, 0, at);
            luma[j / SIDE][i / SIDE] += residual;
            spread += abs(residual);
            u += residual_at(in, 1, at);
            v += residual_at(in, 2, at);
        }
    }
    const float all = ACROSS * DOWN;
    Gauge gauge = {.chroma = {(float)u / all, (float)v / all}, .spread = (float)spread / all};
    for (int j = 0; j < GAUGE_ROWS; j++)
        for (int i = 0; i < GAUGE_COLUMNS; i++)
            gauge.luma[j][i] = (float)luma[j][i] / (SIDE * SIDE);
    return gauge;
}

bool sdr_is_steady(const Gauge *now, const Gauge *fitted)
{
    float moved =
        maxf(now->spread - fitted->spread, maxf(fabsf(now->chroma[0] - fitted->chroma[0]),
                                                fabsf(now->chroma[1] - fitted->chroma[1]))) /
        OVERALL;
    for (int j = 0; j < GAUGE_ROWS; j++)
        for (int i = 0; i < GAUGE_COLUMNS; i++)
            moved = maxf(moved, fabsf(now->luma[j][i] - fitted->luma[j][i]));
    return moved < DRIFT + DRIFT_SPREAD * fitted->spread;
}
