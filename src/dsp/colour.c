/* Kernels between packed RGB and planar YUV 4:2:0, in the limited range of BT.601. Compilers
 * vectorise a stride of three bytes but not one of six, so the pixels pass through planes. */
#include "base/clamp.h"
#include "dsp/variant.h"

enum { RUN = 2048 /* pixels in the planes at a time; even */, BLACK = 16 };

typedef struct Planes {
    _Alignas(64) uint8_t of[3][RUN + 64]; /* in the order of the packed bytes */
} Planes;

ALWAYS_INLINE void unpack(Planes *planes, const uint8_t *pixels, int size, int n)
{
    VECTORISE
    for (ptrdiff_t x = 0; x < n; x++) {
        planes->of[0][x] = pixels[size * x];
        planes->of[1][x] = pixels[size * x + 1];
        planes->of[2][x] = pixels[size * x + 2];
    }
    for (int c = 0; c < 3; c++) /* completes the last cell of an odd row */
        planes->of[c][n] = pixels[size * (n - 1) + c];
}

ALWAYS_INLINE void pack(uint8_t *pixels, const Planes *planes, int size, int n)
{
    VECTORISE
    for (ptrdiff_t x = 0; x < n; x++) {
        pixels[size * x] = planes->of[0][x];
        pixels[size * x + 1] = planes->of[1][x];
        pixels[size * x + 2] = planes->of[2][x];
        if (size == 4)
            pixels[size * x + 3] = 255;
    }
}

/* A sum in 256ths of a level that fits 16 bits once it is offset. */
static inline uint8_t level(int sum, int offset)
{
    return (uint8_t)((uint16_t)(sum + 256 * offset + 128) >> 8);
}

static void weigh_luma(uint8_t *luma, const Planes *planes, int red, int n)
{
    const uint8_t *r = planes->of[red], *g = planes->of[1], *b = planes->of[2 - red];
    VECTORISE
    for (int x = 0; x < n; x++)
        luma[x] = level(66 * r[x] + 129 * g[x] + 25 * b[x], BLACK);
}

static inline uint16_t cell_mean(const Planes rows[2], int c, ptrdiff_t x)
{
    const uint8_t *top = rows[0].of[c], *bottom = rows[1].of[c];
    return (uint16_t)(top[2 * x] + top[2 * x + 1] + bottom[2 * x] + bottom[2 * x + 1] + 2) >> 2;
}

static void weigh_chroma(uint8_t *u, uint8_t *v, const Planes rows[2], int red, int n)
{
    VECTORISE
    for (ptrdiff_t x = 0; x < n; x++) {
        const uint16_t r = cell_mean(rows, red, x), g = cell_mean(rows, 1, x),
                       b = cell_mean(rows, 2 - red, x);
        u[x] = level(112 * b - 38 * r - 74 * g, NEUTRAL);
        v[x] = level(112 * r - 94 * g - 18 * b, NEUTRAL);
    }
}

static void from_rgb(uint8_t *const luma[2], uint8_t *u, uint8_t *v, const uint8_t *const pixels[2],
                     Packing packing, int n)
{
    for (int x = 0; x < n; x += RUN) {
        const int count = imin(n - x, RUN);
        Planes rows[2];
        for (int i = 0; i < 2; i++) {
            if (packing.size == 3)
                unpack(&rows[i], pixels[i] + 3 * x, 3, count);
            else
                unpack(&rows[i], pixels[i] + 4 * x, 4, count);
            weigh_luma(luma[i] + x, &rows[i], packing.red, count);
        }
        weigh_chroma(u + x / 2, v + x / 2, rows, packing.red, (count + 1) / 2);
    }
}

/* `tint` is in 65536ths of a level. */
static inline uint8_t primary(int luma, int tint)
{
    return (uint8_t)(iclamp(76309 * (luma - BLACK) + tint + 32768, 0, 255 << 16) >> 16);
}

static void mix_primaries(Planes *planes, const uint8_t *luma, const uint8_t *u, const uint8_t *v,
                          int red, int n)
{
    uint8_t *r = planes->of[red], *g = planes->of[1], *b = planes->of[2 - red];
    VECTORISE
    for (ptrdiff_t x = 0; x < (n + 1) / 2; x++) {
        b[2 * x] = b[2 * x + 1] = u[x];
        r[2 * x] = r[2 * x + 1] = v[x];
    }
    VECTORISE
    for (int x = 0; x < n; x++) {
        const int cb = b[x] - NEUTRAL, cr = r[x] - NEUTRAL;
        r[x] = primary(luma[x], 104597 * cr);
        g[x] = primary(luma[x], -25675 * cb - 53279 * cr);
        b[x] = primary(luma[x], 132201 * cb);
    }
}

static void to_rgb(uint8_t *pixels, const uint8_t *luma, const uint8_t *u, const uint8_t *v,
                   Packing packing, int n)
{
    for (int x = 0; x < n; x += RUN) {
        const int count = imin(n - x, RUN);
        Planes planes;
        mix_primaries(&planes, luma + x, u + x / 2, v + x / 2, packing.red, count);
        if (packing.size == 3)
            pack(pixels + 3 * x, &planes, 3, count);
        else
            pack(pixels + 4 * x, &planes, 4, count);
    }
}

void DSP_INIT(colour)(Dsp *dsp)
{
    dsp->from_rgb = from_rgb;
    dsp->to_rgb = to_rgb;
}
