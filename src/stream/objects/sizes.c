#include "stream/objects/sizes.h"

#include <stdlib.h>

enum { FEWEST_SAMPLES = 8, FEWEST_THINGS = 2, REFIT_INTERVAL = 4 };
/* Things are of one kind if two thirds are within this share of the usual height. */
static const float ALIKE = 0.15f;
static const float LEVEL = 0.5f; /* heights: feet that are nearer tell nothing of the slope */

static int ascending(const void *a, const void *b)
{
    const float p = *(const float *)a, q = *(const float *)b;
    return (p > q) - (p < q);
}

static float quantile(float *values, int count, float share)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[(int)(share * (float)count)];
}

/* After Theil and Sen: the median slope between samples, here those that lie far apart in time. */
static float fit_slope(const Sizes *sizes)
{
    float slopes[2 * SIZE_SAMPLES];
    int n = 0;
    for (int part = 2; part <= 3; part++)
        for (int i = 0; i < sizes->count; i++) {
            const SizeSample *a = &sizes->samples[i];
            const SizeSample *b = &sizes->samples[(i + sizes->count / part) % sizes->count];
            if (fabsf(a->foot - b->foot) > LEVEL * minf(a->height, b->height))
                slopes[n++] = (a->height - b->height) / (a->foot - b->foot);
        }
    return n ? maxf(quantile(slopes, n, 0.5f), 0) : 0;
}

static void fit(Sizes *sizes)
{
    float tops[SIZE_SAMPLES], widths[SIZE_SAMPLES], areas[SIZE_SAMPLES];
    const int n = sizes->count;
    sizes->slope = fit_slope(sizes);
    for (int i = 0; i < n; i++) {
        const SizeSample *s = &sizes->samples[i];
        tops[i] = s->height - sizes->slope * s->foot;
        widths[i] = s->width / s->height;
        areas[i] = s->area / (s->height * s->height);
    }
    sizes->height_at_top = quantile(tops, n, 0.5f);
    /* Groups are wider, so the narrower ones are the single things. */
    sizes->width = quantile(widths, n, 0.4f);
    sizes->area = quantile(areas, n, 0.4f);

    int alike = 0, things = 1;
    for (const SizeSample *s = sizes->samples; s < sizes->samples + n; s++) {
        alike += fabsf(s->height / usual_height(sizes, s->foot) - 1) < ALIKE;
        things += s->id != sizes->samples->id;
    }
    sizes->known = n >= FEWEST_SAMPLES && things >= FEWEST_THINGS && 3 * alike >= 2 * n;
}

void sdr_learn_size(Sizes *sizes, int64_t id, Rect box, int area)
{
    const Point size = size_of(box);
    sizes->samples[sizes->next] = (SizeSample){box.bottom, size.y, size.x, (float)area, id};
    sizes->next = (sizes->next + 1) % SIZE_SAMPLES;
    sizes->count = imin(sizes->count + 1, SIZE_SAMPLES);
    if (sizes->next % REFIT_INTERVAL == 0)
        fit(sizes);
}
