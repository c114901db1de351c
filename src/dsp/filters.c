/* Filters over bytes of evidence and over masks. */
#include "base/clamp.h"
#include "dsp/variant.h"

enum { LONGEST_ROW = SUNDER_MAX_SIDE / 2 + 2 * ROW_PADDING };

/* Calls `body` with a constant radius, so that its loops over the taps unroll. */
#define WITH_RADIUS(radius, body, ...)                                                             \
    ((radius) == 1   ? body(1, __VA_ARGS__)                                                        \
     : (radius) == 2 ? body(2, __VA_ARGS__)                                                        \
                     : body(4, __VA_ARGS__))

/* A copy of the caller's pointers, which stores of bytes cannot alias. */
typedef struct Rows {
    const uint8_t *at[2 * MAX_RADIUS + 1];
} Rows;

ALWAYS_INLINE Rows copy_rows(const uint8_t *const *shared, int taps)
{
    Rows rows;
    for (int i = 0; i < taps; i++)
        rows.at[i] = shared[i];
    return rows;
}

ALWAYS_INLINE void blur_taps(int radius, uint8_t *out, const uint8_t *const *shared, int n)
{
    const int taps = 2 * radius + 1;
    const Rows rows = copy_rows(shared, taps);

    _Alignas(64) uint16_t buffer[LONGEST_ROW];
    uint16_t *columns = buffer + ROW_PADDING;
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        uint16_t sum = 0;
#pragma GCC unroll 9
        for (int i = 0; i < taps; i++)
            sum = (uint16_t)(sum + rows.at[i][x]);
        columns[x] = sum;
    }
    for (int i = 1; i <= radius; i++) {
        columns[-i] = columns[0];
        columns[n - 1 + i] = columns[padded(n) - 1 + i] = columns[n - 1];
    }

    const uint16_t reciprocal = (uint16_t)(65535 / (taps * taps) + 1);
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        uint16_t sum = (uint16_t)(taps * taps / 2);
#pragma GCC unroll 9
        for (int i = -radius; i <= radius; i++)
            sum = (uint16_t)(sum + columns[x + i]);
        out[x] = (uint8_t)(uint16_t)(((uint32_t)sum * reciprocal) >> 16);
    }
}

static inline uint8_t extreme(bool largest, uint8_t a, uint8_t b)
{
    return largest ? (a > b ? a : b) : (a < b ? a : b);
}

ALWAYS_INLINE void extreme_taps(int radius, bool largest, uint8_t *out,
                                const uint8_t *const *shared, int n)
{
    const int taps = 2 * radius + 1;
    const Rows rows = copy_rows(shared, taps);

    _Alignas(64) uint8_t buffer[LONGEST_ROW];
    uint8_t *columns = buffer + ROW_PADDING;
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        uint8_t best = rows.at[0][x];
#pragma GCC unroll 9
        for (int i = 1; i < taps; i++)
            best = extreme(largest, best, rows.at[i][x]);
        columns[x] = best;
    }
    for (int i = 1; i <= radius; i++) {
        columns[-i] = columns[0];
        columns[n - 1 + i] = columns[padded(n) - 1 + i] = columns[n - 1];
    }

    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        uint8_t best = columns[x - radius];
#pragma GCC unroll 9
        for (int i = 1 - radius; i <= radius; i++)
            best = extreme(largest, best, columns[x + i]);
        out[x] = best;
    }
}

static void blur(uint8_t *out, const uint8_t *const *rows, int radius, int n)
{
    WITH_RADIUS(radius, blur_taps, out, rows, n);
}

static void dilate(uint8_t *out, const uint8_t *const *rows, int radius, int n)
{
    WITH_RADIUS(radius, extreme_taps, true, out, rows, n);
}

static void erode(uint8_t *out, const uint8_t *const *rows, int radius, int n)
{
    WITH_RADIUS(radius, extreme_taps, false, out, rows, n);
}

static void couple(uint8_t *belief, const uint8_t *evidence, const uint8_t *around, int coupling,
                   int n)
{
    const int16_t pull = (int16_t)coupling, low = NEUTRAL - CERTAIN, high = NEUTRAL + CERTAIN;
    VECTORISE
    for (int x = 0; x < padded(n); x++) {
        const int16_t push = (int16_t)((int16_t)(around[x] - NEUTRAL) * pull + 8);
        const int16_t sum = (int16_t)(evidence[x] + (push >> 4));
        belief[x] = (uint8_t)(sum < low ? low : sum > high ? high : sum);
    }
}

static inline uint8_t apart(uint8_t a, uint8_t b)
{
    return (uint8_t)(extreme(true, a, b) - extreme(false, a, b));
}

/* These two saturate. */
static inline uint8_t less(uint8_t a, uint8_t b)
{
    return (uint8_t)(extreme(true, a, b) - b);
}

static inline uint8_t plus(uint8_t a, uint8_t b)
{
    return (uint8_t)(a + extreme(false, b, (uint8_t)~a));
}

static inline uint8_t excess(uint8_t difference, uint8_t bound)
{
    const uint8_t over = less(difference, bound);
    return over > (uint8_t)(bound - (bound >> 2)) ? FAR_OUT : extreme(false, over, 1);
}

static void screen(uint8_t *difference, uint8_t *tally, const CellRow *shared,
                   const uint8_t *const bounds[2])
{
    const CellRow row = *shared;
    const uint8_t *luma_bound = bounds[0], *chroma_bound = bounds[1];
    VECTORISE
    for (int x = 0; x < padded(row.n); x++) {
        const uint8_t luma = apart(row.frame[0][x], row.background[0][x]);
        const uint8_t chroma = plus(apart(row.frame[1][x], row.background[1][x]),
                                    apart(row.frame[2][x], row.background[2][x]));
        difference[x] = plus(luma, chroma);
        tally[x] = (uint8_t)(tally[x] + extreme(true, excess(luma, luma_bound[x]),
                                                excess(chroma, chroma_bound[x])));
    }
}

static void threshold(uint8_t *out, const uint8_t *in, int level, int n)
{
    const uint8_t limit = (uint8_t)level;
    VECTORISE
    for (int x = 0; x < padded(n); x++)
        out[x] = in[x] > limit ? 255 : 0;
}

static void unite(uint8_t *flags, const uint8_t *more, int n)
{
    VECTORISE
    for (int x = 0; x < padded(n); x++)
        flags[x] |= more[x];
}

static void intersect(uint8_t *out, const uint8_t *a, const uint8_t *b, int flip, int n)
{
    VECTORISE
    for (int x = 0; x < padded(n); x++)
        out[x] = (uint8_t)(a[x] & (b[x] ^ flip));
}

void DSP_INIT(filters)(Dsp *dsp)
{
    dsp->blur = blur;
    dsp->dilate = dilate;
    dsp->erode = erode;
    dsp->couple = couple;
    dsp->screen = screen;
    dsp->threshold = threshold;
    dsp->unite = unite;
    dsp->intersect = intersect;
}
