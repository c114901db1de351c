/* Kernels that move between pixels and cells, or move pixels about. */
#include <stdlib.h>
#include <string.h>

#include "base/clamp.h"
#include "dsp/variant.h"

enum { WIDEST_SHUFFLE = 4, SHORT_RUN = 16, LONG_RUN = 64, CHUNK = 32 };

/* Calls `body` with the common factors as constants, which vectorise. */
#define WITH_FACTOR(factor, body, ...)                                                             \
    switch (factor) {                                                                              \
    case 2: body(2, __VA_ARGS__); break;                                                           \
    case 3: body(3, __VA_ARGS__); break;                                                           \
    case 4: body(4, __VA_ARGS__); break;                                                           \
    default: ASSUME(factor > WIDEST_SHUFFLE); body(factor, __VA_ARGS__);                           \
    }

static void halve(uint8_t *out, const uint8_t *top, const uint8_t *bottom, int n)
{
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        const uint16_t sum =
            (uint16_t)(top[2 * x] + top[2 * x + 1] + bottom[2 * x] + bottom[2 * x + 1] + 2);
        out[x] = (uint8_t)(sum >> 2);
    }
}

/* Sums at every pixel vectorise for any factor, and only the pick of each factor-th is strided. */
static void pick_sums(uint8_t *out, const uint16_t *columns, int factor, int n)
{
    _Alignas(64) uint16_t sums[SUNDER_MAX_SIDE];
    const int count = (n - 1) * factor + 1;
    ASSUME(count > 0);
    memcpy(sums, columns, (size_t)count * sizeof *sums);
    for (int i = 1; i < factor; i++) {
        VECTORISE
        for (int x = 0; x < count; x++)
            // NOLINTNEXTLINE(clang-analyzer-core.*): it cannot see that x + i < n factor
            sums[x] = (uint16_t)(sums[x] + columns[x + i]);
    }
    const uint32_t area = (uint32_t)(factor * factor), reciprocal = (1U << 24) / area + 1;
    for (int x = 0; x < n; x++)
        out[x] = (uint8_t)((sums[x * factor] + area / 2) * reciprocal >> 24);
}

ALWAYS_INLINE void shrink_by(int factor, uint8_t *out, const uint8_t *const *rows, int n)
{
    _Alignas(64) uint16_t columns[SUNDER_MAX_SIDE];
    const uint8_t *first = rows[0], *second = rows[1];
    VECTORISE
    for (int x = 0; x < n * factor; x++)
        columns[x] = (uint16_t)(first[x] + second[x]);
    for (int i = 2; i < factor; i++) {
        const uint8_t *row = rows[i];
        VECTORISE
        for (int x = 0; x < n * factor; x++)
            columns[x] = (uint16_t)(columns[x] + row[x]);
    }
    const uint16_t area = (uint16_t)(factor * factor);
    if (factor > WIDEST_SHUFFLE) {
        pick_sums(out, columns, factor, n);
        return;
    }
    VECTORISE
    for (int x = 0; x < n; x++) {
        uint16_t sum = area / 2;
#pragma GCC unroll 4
        for (int i = 0; i < factor; i++)
            // NOLINTNEXTLINE(clang-analyzer-core.*): it cannot see that x factor + i < n factor
            sum = (uint16_t)(sum + columns[x * factor + i]);
        out[x] = (uint8_t)(sum / area);
    }
}

static void shrink(uint8_t *out, const uint8_t *const *rows, int factor, int n)
{
    WITH_FACTOR(factor, shrink_by, out, rows, n);
}

/* a + (b - a) share / 256 */
static inline uint8_t blend(uint8_t a, uint8_t b, uint16_t share)
{
    return (uint8_t)((uint16_t)(a * (uint16_t)(256 - share) + b * share + 128) >> 8);
}

/* Pixel i of the `factor` that row[0] becomes. */
ALWAYS_INLINE uint8_t phase_of(const uint8_t *row, int i, int factor)
{
    const int offset = 2 * i + 1 - factor;
    return blend(row[0], row[offset < 0 ? -1 : 1], (uint16_t)(128 * abs(offset) / factor));
}

ALWAYS_INLINE void enlarge_by(int factor, uint8_t *out, const uint8_t *top, const uint8_t *bottom,
                              int mix, int n)
{
    uint8_t buffer[SUNDER_MAX_SIDE / 2 + 2 + SUNDER_MAX_SCALE];
    uint8_t *row = buffer + 1;
    const uint16_t share = (uint16_t)(128 * mix / factor);
    VECTORISE
    for (int x = -1; x <= n; x++)
        row[x] = blend(top[x], bottom[x], share);
    if (factor > WIDEST_SHUFFLE) {
        for (int i = 0; i < factor; i++)
            for (int x = 0; x < n; x++)
                out[x * factor + i] = phase_of(row + x, i, factor);
        return;
    }
    VECTORISE
    for (int x = 0; x < n; x++) {
#pragma GCC unroll 4
        for (int i = 0; i < factor; i++)
            out[x * factor + i] = phase_of(row + x, i, factor);
    }
}

static void enlarge(uint8_t *out, const uint8_t *top, const uint8_t *bottom, int mix, int factor,
                    int n)
{
    WITH_FACTOR(factor, enlarge_by, out, top, bottom, mix, n);
}

/* Weights are sixteenths, so that the sums fit in 16 bits. */
ALWAYS_INLINE void mix_run(int run, uint8_t *out, const uint8_t *top, const uint8_t *bottom, int fx,
                           int fy)
{
    const uint16_t a = (uint16_t)((16 - fx) * (16 - fy)), b = (uint16_t)(fx * (16 - fy));
    const uint16_t c = (uint16_t)((16 - fx) * fy), d = (uint16_t)(fx * fy);
    VECTORISE
    for (int i = 0; i < run; i++) {
        const uint16_t sum =
            (uint16_t)(a * top[i] + b * top[i + 1] + c * bottom[i] + d * bottom[i + 1] + 128);
        out[i] = (uint8_t)(sum >> 8);
    }
}

/* Each run of pixels moves as its centre does, which needs no gather. */
ALWAYS_INLINE void resample_runs(int run, uint8_t *out, const uint8_t *plane, ptrdiff_t stride,
                                 int width, int height, Path path, int n)
{
    for (int x = 0; x < n; x += run) {
        const int64_t halves = 2 * x + run - 1; /* to the run's centre */
        const int64_t along = halves * path.dx / 2 + halves * halves * path.bend / 0x40000;
        const int u = (int)((path.x + along - (run - 1) * 0x8000 + 0x800) >> 12);
        const int v = (int)((path.y + halves * path.dy / 2 + 0x800) >> 12);
        const int left = u >> 4;
        const uint8_t *top = plane + iclamp(v >> 4, 0, height - 1) * stride;
        const uint8_t *bottom = plane + iclamp((v >> 4) + 1, 0, height - 1) * stride;
        if (left >= 0 && left + run < width) {
            mix_run(run, out + x, top + left, bottom + left, u & 15, v & 15);
            continue;
        }
        uint8_t clamped[2][LONG_RUN + 1];
        for (int i = 0; i <= run; i++) {
            clamped[0][i] = top[iclamp(left + i, 0, width - 1)];
            clamped[1][i] = bottom[iclamp(left + i, 0, width - 1)];
        }
        mix_run(run, out + x, clamped[0], clamped[1], u & 15, v & 15);
    }
}

static void resample(uint8_t *out, const uint8_t *plane, ptrdiff_t stride, int width, int height,
                     Path path, int n)
{
    const int last_dx = path.dx + (int)((int64_t)n * path.bend / 0x8000);
    const int slip = imax(imax(abs(path.dx - 0x10000), abs(last_dx - 0x10000)), abs(path.dy));
    if (slip * LONG_RUN < 0x4000) /* its ends are off by less than an eighth of a pixel */
        resample_runs(LONG_RUN, out, plane, stride, width, height, path, n);
    else
        resample_runs(SHORT_RUN, out, plane, stride, width, height, path, n);
}

static inline int16_t with_detail(uint8_t cell, int16_t detail)
{
    const int16_t scale = (int16_t)((cell + DETAIL_FLOOR) << (17 - DETAIL_BITS));
    const int16_t halves = (int16_t)((detail * scale) >> 16);
    return (int16_t)(cell + ((int16_t)(halves + 1) >> 1));
}

static inline uint8_t saturate(int16_t value)
{
    return (uint8_t)(value < 0 ? 0 : value > 255 ? 255 : value);
}

static void draw_detail(uint8_t *luma, const uint8_t *cells, const int16_t *detail, int n)
{
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        luma[2 * x] = saturate(with_detail(cells[x], detail[2 * x]));
        luma[2 * x + 1] = saturate(with_detail(cells[x], detail[2 * x + 1]));
    }
}

static inline int16_t towards(int16_t detail, float target, float rate)
{
    const float moved = (float)detail + rate * (target - (float)detail);
    return (int16_t)(iclamp((int)(moved + 32768.5f), 0, 65535) - 32768);
}

static void learn_detail(int16_t *detail, const uint8_t *luma, const uint8_t *cells,
                         const float *rate, int n)
{
    VECTORISE
    for (int x = 0; x < ((n + DOT_LANES - 1) & -DOT_LANES); x++) {
        const float scale = (float)(1 << DETAIL_BITS) / (float)(cells[x] + DETAIL_FLOOR);
        const float left = (float)(luma[2 * x] - cells[x]),
                    right = (float)(luma[2 * x + 1] - cells[x]);
        detail[2 * x] = towards(detail[2 * x], left * scale, rate[x]);
        detail[2 * x + 1] = towards(detail[2 * x + 1], right * scale, rate[x]);
    }
}

static inline int16_t apart(int16_t a, int16_t b)
{
    return (int16_t)(a > b ? a - b : b - a);
}

/* `cover` is the mask interpolated to the pixel, in sixteenths. The less of it there is, the more
 * the pixel has to differ: from nothing at full cover to twice the margin at none. */
static inline uint8_t decide_pixel(int16_t cover, int16_t difference, uint8_t margin)
{
    const bool differs = (int16_t)(8 * difference) >= (int16_t)((16 - cover) * margin);
    return ((cover > 0) & differs) ? 255 : 0;
}

static void refine(uint8_t *out, const uint8_t *near, const uint8_t *far, const uint8_t *luma,
                   const int16_t *detail, const CellRow *shared, const uint8_t *margin)
{
    const CellRow row = *shared;
    for (int start = 0; start < row.n; start += CHUNK) {
        if (!memcmp(near + start - 1, near + start, CHUNK + 1) &&
            !memcmp(near + start - 1, far + start - 1, CHUNK + 2)) { /* no edge */
            memset(out + 2 * start, near[start], 2 * CHUNK);
            continue;
        }
        for (int c = 0; c < CHANNELS; c++) { /* the edge goes on in the next row */
            __builtin_prefetch(row.frame[c] + row.below + start);
            __builtin_prefetch(row.background[c] + row.below + start);
        }
        __builtin_prefetch(margin + row.below + start);
        VECTORISE
        for (int x = start; x < start + CHUNK; x++) {
            const int16_t middle = (int16_t)((near[x] & 9) + (far[x] & 3));
            const int16_t left = (int16_t)(middle + (near[x - 1] & 3) + (far[x - 1] & 1));
            const int16_t right = (int16_t)(middle + (near[x + 1] & 3) + (far[x + 1] & 1));
            const int16_t colour = (int16_t)(apart(row.frame[1][x], row.background[1][x]) +
                                             apart(row.frame[2][x], row.background[2][x]));
            const uint8_t cell = row.background[0][x];
            const int16_t a = apart(luma[2 * x], with_detail(cell, detail[2 * x]));
            const int16_t b = apart(luma[2 * x + 1], with_detail(cell, detail[2 * x + 1]));
            out[2 * x] = decide_pixel(left, (int16_t)(a + colour), margin[x]);
            out[2 * x + 1] = decide_pixel(right, (int16_t)(b + colour), margin[x]);
        }
    }
}

static void learn_grain(int16_t *grain, const uint8_t *sharp, const uint8_t *soft, int rate, int n)
{
    VECTORISE
    for (int x = 0; x < n; x++)
        grain[x] =
            (int16_t)(grain[x] + ((((sharp[x] - soft[x]) * 64 - grain[x]) * rate + 128) >> 8));
}

static void add_grain(uint8_t *luma, const int16_t *grain, int n)
{
    VECTORISE
    for (int x = 0; x < n; x++)
        luma[x] = saturate((int16_t)(luma[x] + ((int16_t)(grain[x] + 32) >> 6)));
}

void DSP_INIT(pixels)(Dsp *dsp)
{
    dsp->learn_grain = learn_grain;
    dsp->add_grain = add_grain;
    dsp->halve = halve;
    dsp->shrink = shrink;
    dsp->enlarge = enlarge;
    dsp->resample = resample;
    dsp->draw_detail = draw_detail;
    dsp->learn_detail = learn_detail;
    dsp->refine = refine;
}
