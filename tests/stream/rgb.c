/* rgb.h against the formulas of BT.601, on random pictures that end where their memory does. */
#include "sunder/rgb.h"

#include <string.h>

#include "base/clamp.h"
#include "base/random.h"
#include "check.h"

static const double KR = 0.299, KB = 0.114, KG = 1 - KR - KB;

typedef struct Case {
    int width, height, size, red;
    SunderPacking packing;
    uint8_t *memory[4], *pixels;
    ptrdiff_t stride;
    SunderPicture picture;
} Case;

/* Random bytes, upside down as often as not. */
static uint8_t *new_plane(uint8_t **memory, ptrdiff_t *stride, int width, int height,
                          Random *random)
{
    const int pitch = width + random_below(random, 5), size = pitch * (height - 1) + width;
    REQUIRE((*memory = malloc((size_t)size)));
    for (int i = 0; i < size; i++)
        (*memory)[i] = (uint8_t)iclamp(random_below(random, 400) - 72, 0, 255);
    *stride = random_below(random, 2) ? pitch : -pitch;
    return *memory + (*stride < 0 ? size - width : 0);
}

static Case new_case(int seed)
{
    Random random = {(uint64_t)seed};
    Case c = {.width = 1 + random_below(&random, seed % 5 ? 70 : 5000),
              .height = 1 + random_below(&random, 6),
              .packing = (SunderPacking)(seed % 4)};
    c.size = c.packing == SUNDER_PACKED_RGB || c.packing == SUNDER_PACKED_BGR ? 3 : 4;
    c.red = c.packing == SUNDER_PACKED_RGB || c.packing == SUNDER_PACKED_RGBA ? 0 : 2;
    c.pixels = new_plane(&c.memory[3], &c.stride, c.size * c.width, c.height, &random);
    for (int i = 0; i < 3; i++)
        c.picture.data[i] =
            new_plane(&c.memory[i], &c.picture.stride[i], i ? (c.width + 1) / 2 : c.width,
                      i ? (c.height + 1) / 2 : c.height, &random);
    return c;
}

static void free_case(Case *c)
{
    for (int i = 0; i < 4; i++)
        free(c->memory[i]);
}

static const uint8_t *pixel(const Case *c, int x, int y)
{
    return c->pixels + imin(y, c->height - 1) * c->stride + imin(x, c->width - 1) * c->size;
}

static int sample(const Case *c, int plane, int x, int y)
{
    const int shift = plane > 0;
    return c->picture.data[plane][(y >> shift) * c->picture.stride[plane] + (x >> shift)];
}

static double luma_of(const Case *c, const uint8_t *p)
{
    return KR * p[c->red] + KG * p[1] + KB * p[2 - c->red];
}

static double error_from_rgb(const Case *c, int x, int y)
{
    double u = 128, v = 128;
    for (int i = 0; i < 4; i++) {
        const uint8_t *p = pixel(c, x / 2 * 2 + i % 2, y / 2 * 2 + i / 2);
        u += (p[2 - c->red] - luma_of(c, p)) / (1 - KB) * 112 / 255 / 4;
        v += (p[c->red] - luma_of(c, p)) / (1 - KR) * 112 / 255 / 4;
    }
    return fmax(fabs(sample(c, 0, x, y) - (16 + luma_of(c, pixel(c, x, y)) * 219 / 255)),
                fmax(fabs(sample(c, 1, x, y) - u), fabs(sample(c, 2, x, y) - v)));
}

static double miss(int level, double exact)
{
    return fabs(level - fmin(fmax(exact, 0), 255));
}

static double error_to_rgb(const Case *c, int x, int y)
{
    const double luma = (sample(c, 0, x, y) - 16) * 255.0 / 219;
    const double b = luma + (sample(c, 1, x, y) - 128) * (1 - KB) * 255 / 112;
    const double r = luma + (sample(c, 2, x, y) - 128) * (1 - KR) * 255 / 112;
    const uint8_t *p = pixel(c, x, y);
    return fmax(fmax(miss(p[c->red], r), miss(p[2 - c->red], b)),
                fmax(miss(p[1], (luma - KR * r - KB * b) / KG), c->size == 4 ? 255 - p[3] : 0));
}

static double worst(double error(const Case *, int, int), const Case *c)
{
    double largest = 0;
    for (int y = 0; y < c->height; y++)
        for (int x = 0; x < c->width; x++)
            largest = fmax(largest, error(c, x, y));
    return largest;
}

static void both_ways_follow_the_formulas(void)
{
    for (int seed = 0; seed < 100; seed++) {
        Case a = new_case(seed), b = new_case(seed);
        CHECK(!sunder_from_rgb(&a.picture, a.pixels, a.stride, a.packing, a.width, a.height));
        CHECKF(worst(error_from_rgb, &a) < 1.3, "seed %d: %g", seed, worst(error_from_rgb, &a));
        CHECK(!sunder_to_rgb(&b.picture, b.pixels, b.stride, b.packing, b.width, b.height));
        CHECKF(worst(error_to_rgb, &b) < 0.51, "seed %d: %g", seed, worst(error_to_rgb, &b));
        free_case(&a);
        free_case(&b);
    }
}

static void grey_has_no_colour(void)
{
    for (int level = 0; level < 256; level++) {
        uint8_t pixels[3], y, u, v;
        memset(pixels, level, sizeof pixels);
        const SunderPicture picture = {.data = {&y, &u, &v}};
        CHECK(!sunder_from_rgb(&picture, pixels, 0, SUNDER_PACKED_BGR, 1, 1));
        CHECK(u == 128 && v == 128 && y >= 16 && y <= 235);
    }
}

static void wrong_arguments_are_refused(void)
{
    uint8_t bytes[3] = {0};
    const SunderPicture whole = {.data = {bytes, bytes, bytes}}, grey = {.data = {bytes}};
    const SunderPacking rgb = SUNDER_PACKED_RGB;
    CHECK(sunder_from_rgb(NULL, bytes, 3, rgb, 1, 1) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_from_rgb(&grey, bytes, 3, rgb, 1, 1) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_from_rgb(&whole, bytes, 3, (SunderPacking)4, 1, 1) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_to_rgb(&whole, NULL, 3, rgb, 1, 1) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_to_rgb(&whole, bytes, 3, rgb, 1, 0) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_to_rgb(&whole, bytes, 3, rgb, SUNDER_MAX_SIDE + 1, 1) == SUNDER_ERR_LIMIT);
}

int main(void)
{
    RUN(both_ways_follow_the_formulas);
    RUN(grey_has_no_colour);
    RUN(wrong_arguments_are_refused);
    return summary();
}
