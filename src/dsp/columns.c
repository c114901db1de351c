/* Kernels over the same row of many frames. */
#include <stdlib.h>

#include "dsp/simd.h"
#include "dsp/variant.h"

/* Finds the lower median bit by bit: a bit is set if most values are still at least as large. */
static void median(uint8_t *out, const History *history, const uint8_t *fallback, int n)
{
    _Alignas(64) uint16_t shown[SUNDER_MAX_SIDE], above[SUNDER_MAX_SIDE];
    memset(shown, 0, (size_t)padded(n) * sizeof *shown);
    for (int t = 0; t < history->count; t++) {
        const uint8_t *hidden = history->hidden[t];
        VECTORISE
        for (int x = 0; x < padded(n); x++)
            shown[x] = (uint16_t)(shown[x] + !hidden[x]);
    }
    memset(out, 0, (size_t)padded(n));
    for (uint8_t bit = 128; bit; bit >>= 1) {
        memset(above, 0, (size_t)padded(n) * sizeof *above);
        for (int t = 0; t < history->count; t++) {
            const uint8_t *row = history->rows[t], *hidden = history->hidden[t];
            VECTORISE
            for (int x = 0; x < padded(n); x++)
                above[x] = (uint16_t)(above[x] +
                                      ((uint8_t)(row[x] & ~hidden[x]) >= (uint8_t)(out[x] | bit)));
        }
        VECTORISE
        for (int x = 0; x < padded(n); x++)
            out[x] |= (uint8_t)(bit & -(above[x] > shown[x] / 2));
    }
    VECTORISE
    for (int x = 0; x < padded(n); x++)
        out[x] = shown[x] ? out[x] : fallback[x];
}

static const float LEAST_SHOWN = 0.6f; /* of a series: less would blow its noise up */

/* Huber's method of modified residuals, one unknown at a time. The clip tightens at each round
 * until only what the fit nearly explains counts. */
static void regress(float *const *out, const History *history, const uint8_t *median,
                    const float *series, const float *bounds, int rank, int n)
{
    static const float CLIPS[] = {96, 48, 24, 12, 8, 6}; /* levels */
    const int count = history->count;
    for (int x = 0; x < n; x += LANES) {
        Vec left[SUNDER_MAX_WINDOW], shown[SUNDER_MAX_WINDOW], total = vsplat(0);
        Vec weights[SUNDER_MAX_RANK], limits[SUNDER_MAX_RANK], gains[SUNDER_MAX_RANK];
        Vec level = vload_bytes(median + x);
        for (int t = 0; t < count; t++) {
            shown[t] = vmax(1.0f - vload_bytes(history->hidden[t] + x), vsplat(0));
            left[t] = shown[t] * (vload_bytes(history->rows[t] + x) - level);
            total += shown[t];
        }
        for (int k = 0; k < rank; k++) {
            Vec energy = vsplat(0);
            for (int t = 0; t < count; t++)
                energy += series[k * count + t] * series[k * count + t] * shown[t];
            gains[k] = 1.0f / vmax(energy, vsplat(LEAST_SHOWN));
            weights[k] = vsplat(0);
            limits[k] = vsplat(bounds[k]);
        }

        const size_t rounds = sizeof CLIPS / sizeof *CLIPS;
        for (size_t round = rank ? 0 : rounds - 1; round < rounds; round++) {
            const float clip = CLIPS[round];
            for (int k = 0; k < rank; k++) {
                const float *signal = series + k * count;
                Vec step = vsplat(0);
                for (int t = 0; t < count; t++)
                    step += signal[t] * vclamp(left[t], -clip, clip);
                step *= gains[k];
                limits[k] = vif_less(vabs(weights[k] + step), limits[k], limits[k], vsplat(0));
                step = vif_less(vsplat(0), limits[k], step, -weights[k]);
                for (int t = 0; t < count; t++)
                    left[t] -= signal[t] * shown[t] * step;
                weights[k] += step;
            }
            Vec sum = vsplat(0);
            for (int t = 0; t < count; t++)
                sum += vclamp(left[t], -clip / 2, clip / 2);
            const Vec step = sum / vmax(total, vsplat(1));
            for (int t = 0; t < count; t++)
                left[t] -= shown[t] * step;
            level += step;
        }
        vstore(out[0] + x, level);
        for (int k = 0; k < rank; k++)
            vstore(out[k + 1] + x, weights[k]);
    }
}

static void distance(uint8_t *out, const uint8_t *const a[CHANNELS],
                     const uint8_t *const b[CHANNELS], int n)
{
    const uint8_t *ay = a[0], *au = a[1], *av = a[2], *by = b[0], *bu = b[1], *bv = b[2];
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        const uint16_t sum =
            (uint16_t)(2 * (abs(ay[x] - by[x]) + abs(au[x] - bu[x]) + abs(av[x] - bv[x])));
        out[x] = (uint8_t)(sum < 255 ? sum : 255);
    }
}

void DSP_INIT(columns)(Dsp *dsp)
{
    dsp->median = median;
    dsp->regress = regress;
    dsp->distance = distance;
}
