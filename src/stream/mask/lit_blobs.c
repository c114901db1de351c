#include "stream/mask/lit_blobs.h"

#include <math.h>
#include <stdlib.h>

/* A blob is light if its gradients correlate this well with the background's, and the background
 * has this sum of squared gradients to judge by. An object's outline counts against it, so a blob
 * is tried both with its outline and, for light that ends sharply, without. */
static const float INNER_CORRELATION = 0.6f;
static const float WHOLE_CORRELATION = 0.65f;
static const float LEAST_TEXTURE = 1000;
/* Levels of gradient beyond which a cell counts no more: one bold edge is not the texture. */
static const float STEEP = 40;
/* But a long blob of fewer steps across may be just that edge, which has slipped. */
static const float THIN = 3;

/* A cell is unexplained if it is this much darker or brighter than the patch's light can make it,
 * or if its chroma is off by this many levels. */
static const float STRANGE_RATIO = 1.4f;
static const float STRANGE_TINT = 14;
static const float BLACK = 8; /* levels */

/* The sky is at least so many levels bright. Nowhere does a cloud change by this share of its
 * contrast within two cells, as a thing does at its outline. */
enum { SKY = 160 };
static const float SOFT = 0.75f;

typedef struct Moments {
    float seen, expected, shared;
} Moments;

static Moments gradients_at(const CellRow *row, int x)
{
    const uint8_t *frame = row->frame[0] + x, *back = row->background[0] + x;
    const int fx = frame[1] - frame[-1], fy = frame[row->below] - frame[row->above];
    const int bx = back[1] - back[-1], by = back[row->below] - back[row->above];
    return (Moments){(float)(fx * fx + fy * fy), (float)(bx * bx + by * by),
                     (float)(fx * bx + fy * by)};
}

static void add(Moments *sum, Moments m, float times)
{
    sum->seen += times * m.seen;
    sum->expected += times * m.expected;
    sum->shared += times * m.shared;
}

static bool correlate(Moments m, float least)
{
    return m.shared > 0 && m.shared * m.shared > least * least * m.seen * m.expected;
}

bool sdr_is_lit(const Fitted *in, const Plane *cells, const Blob *blob)
{
    const bool thin = thickness_of(blob) < THIN * (float)in->grid->reach &&
                      (float)blob->area > 3 * thickness_of(blob) * thickness_of(blob);
    Moments inner = {0}, whole = {0};
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        const CellRow row = cell_row(in, run->y);
        const uint8_t *mask = plane_row(cells, run->y);
        for (int x = run->start; x < run->end; x++) {
            const Moments m = gradients_at(&row, x);
            const float weight = thin ? 1 : STEEP * STEEP / (STEEP * STEEP + m.seen + m.expected);
            add(&whole, m, weight);
            add(&inner, m,
                (x > run->start) & (x < run->end - 1) & mask[x + row.above] & mask[x + row.below]
                    ? weight
                    : 0);
        }
    }
    return (inner.expected > LEAST_TEXTURE && correlate(inner, INNER_CORRELATION)) ||
           (whole.expected > LEAST_TEXTURE && correlate(whole, WHOLE_CORRELATION));
}

bool sdr_is_cloud(const Fitted *in, const Blob *blob)
{
    int peak = 0, steepest = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        const CellRow row = cell_row(in, run->y);
        const uint8_t *difference = plane_row(&in->background->difference, run->y);
        for (int x = run->start; x < run->end; x++) {
            const uint8_t *frame = row.frame[0] + x;
            if (imin(frame[0], row.background[0][x]) < SKY)
                return false;
            peak = imax(peak, difference[x]);
            steepest = imax(steepest, imax(abs(frame[1] - frame[-1]),
                                           abs(frame[row.below] - frame[row.above])));
        }
    }
    return (float)steepest < SOFT * (float)peak;
}

static float ratio_at(const CellRow *row, int x)
{
    return maxf((float)row->frame[0][x] - BLACK, 1) / maxf((float)row->background[0][x] - BLACK, 1);
}

void sdr_mark_unexplained(Plane *unexplained, const Fitted *in, const Blob *patch)
{
    /* The patch's light is measured where the texture plainly survives. */
    static const float PLAINLY = 0.9f;
    float count = 1, sum = 1, squares = 1;
    for (const Run *run = patch->runs; run; run = run->next) {
        const CellRow row = cell_row(in, run->y);
        for (int x = run->start; x < run->end; x++) {
            const Moments m = gradients_at(&row, x);
            const float ratio = ratio_at(&row, x),
                        stretch = m.seen / (ratio * ratio * m.expected + 1);
            if (correlate(m, PLAINLY) && stretch > 0.5f && stretch < 2) {
                count++;
                sum += ratio;
                squares += ratio * ratio;
            }
        }
    }
    const float mean = sum / count, deviation = sqrtf(maxf(squares / count - mean * mean, 0));
    const float darkest = minf(mean - deviation, 1) / STRANGE_RATIO;
    const float brightest = maxf(mean + deviation, 1) * STRANGE_RATIO;

    for (const Run *run = patch->runs; run; run = run->next) {
        const CellRow row = cell_row(in, run->y);
        for (int x = run->start; x < run->end; x++) {
            const float ratio = ratio_at(&row, x);
            float tint = 0;
            for (int c = 1; c < CHANNELS; c++)
                tint += fabsf((float)(row.frame[c][x] - NEUTRAL) -
                              ratio * (float)(row.background[c][x] - NEUTRAL));
            if (ratio < darkest || ratio > brightest || tint > STRANGE_TINT * maxf(ratio, 1))
                plane_row_out(unexplained, run->y)[x] = 255;
        }
    }
}
