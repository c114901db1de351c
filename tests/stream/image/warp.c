/* The algebra of warps, on random ones of the size that a camera makes. */
#include "stream/image/warp.h"

#include <math.h>

#include "base/random.h"
#include "check.h"

enum { SEEDS = 200 };

static const Grid GRID = {.width = 320, .height = 180};
static const Plane PIXELS = {.width = 640, .height = 360};

static Warp random_warp(Random *random)
{
    static const Warp LARGEST = {{{30, 20}, {{0.02f, 0.02f}, {0.02f, 0.02f}}, {1e-4f, 1e-4f}}};
    Warp warp;
    for (int i = 0; i < WARP_TERMS; i++)
        warp.terms[i] = LARGEST.terms[i] * (float)(2 * random_uniform(random) - 1);
    return warp;
}

static Point random_pixel(Random *random)
{
    return (Point){(float)random_below(random, PIXELS.width),
                   (float)random_below(random, PIXELS.height)};
}

static Point moved(const Warp *warp, Point p)
{
    return warp_point(warp, &PIXELS, 2, p);
}

static float apart(Point a, Point b)
{
    return hypotf(a.x - b.x, a.y - b.y);
}

static void warps_compose_and_invert(void)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        Random random = {(uint64_t)seed};
        const Warp a = random_warp(&random), b = random_warp(&random);
        const Warp both = sdr_warp_compose(&a, &b), back = sdr_warp_inverse(&a);
        const Point p = random_pixel(&random);
        CHECKF(apart(moved(&both, p), moved(&a, moved(&b, p))) < 0.01f, "seed %d", seed);
        CHECKF(apart(moved(&back, moved(&a, p)), p) < 0.01f, "seed %d", seed);
    }
}

static void a_course_keeps_to_its_row(void)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        Random random = {(uint64_t)seed};
        const Warp warp = random_warp(&random);
        const Point p = random_pixel(&random);
        const Course course = sdr_warp_course(&GRID, &PIXELS, &warp, (int)p.y);
        CHECKF(apart(course_at(&course, (int)p.x), moved(&warp, p)) < 0.2f, "seed %d", seed);
    }
}

int main(void)
{
    RUN(warps_compose_and_invert);
    RUN(a_course_keeps_to_its_row);
    return summary();
}
