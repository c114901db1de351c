#include "stream/mask/contrast.h"

/* The thresholds are meant for things that differ by this many levels, over the three channels, or
 * for this many levels of clutter. They sink to no less than the third figure. */
static const float FULL_CONTRAST = 80;
static const float FULL_CLUTTER = 9;
static const float LEAST_UNIT = 0.25f;

static const float CONTRAST_TIME = 10; /* seconds of memory */
/* An empty scene is taken to hold a thing of this contrast, over this share of the picture. */
static const float PRIOR_CONTRAST = 30;
static const float PRIOR_AREA = 0.0001f;
/* A blob that is thinner, in cells, may be an edge that has slipped. */
static const float THICK = 2.5f;

float sdr_contrast_unit(const Contrast *contrast, Misfit misfit)
{
    const float prior = PRIOR_AREA * FULL_CONTRAST;
    const float typical = (contrast->squares + prior * PRIOR_CONTRAST) / (contrast->sum + prior);
    return clampf(maxf(typical / FULL_CONTRAST, misfit.clutter / FULL_CLUTTER), LEAST_UNIT, 1);
}

void sdr_learn_contrast(Contrast *contrast, const Fitted *in, const Mask *mask, float seconds)
{
    int64_t sum = 0, squares = 0;
    for (const Blob *blob = mask->blobs.list; blob < mask->blobs.list + mask->blobs.count; blob++) {
        if (thickness_of(blob) < THICK)
            continue;
        for (const Run *run = blob->runs; run; run = run->next) {
            const uint8_t *difference = plane_row(&in->background->difference, run->y);
            int run_sum = 0, run_squares = 0;
            for (int x = run->start; x < run->end; x++) {
                run_sum += difference[x];
                run_squares += difference[x] * difference[x];
            }
            sum += run_sum;
            squares += run_squares;
        }
    }
    const float rate = seconds / (seconds + CONTRAST_TIME), cell = share_of(in->grid, 1);
    contrast->squares += rate * ((float)squares * cell - contrast->squares);
    contrast->sum += rate * ((float)sum * cell - contrast->sum);
    if (contrast->sum < 1e-9f) /* no denormals */
        *contrast = (Contrast){0};
}
