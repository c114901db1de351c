/* Lucas and Kanade's method for a projective warp with a gain, reweighted so that moving things
 * have little weight. */
#include "stream/camera/landmarks.h"

#include <math.h>
#include <string.h>

#include "base/least_squares.h"
#include "base/quantile.h"

enum { BLOCKS = 600, MAX_SIDE = 64 /* of a block */ };
enum { FAINT_GRADIENT = 6 /* levels over two steps */ };
enum { SHIFT_X, SHIFT_Y, XX, XY, YX, YY, KEYSTONE_X, KEYSTONE_Y, GAIN, UNKNOWNS };

static const float STEEP = 20; /* levels a step; steeper landmarks get no greater weight */
/* A landmark prefers the estimate that halves its residual, and takes off this many levels more. */
static const float CLEARLY = 2;
static const float OUT_OF_VIEW = 1e3f;
/* Landmarks are firm up to these levels of unrest, and so are this share and number of the calmest.
 */
static const float FIRM_UNREST = 6;
static const float FIRM_SHARE = 0.33f;
static const float FEWEST_FIRM = 120;

static Point gradient_at(const Plane *plane, int x, int y)
{
    const uint8_t *p = plane_row(plane, y) + x;
    return (Point){0.5f * (float)(p[1] - p[-1]),
                   0.5f * (float)(p[plane->stride] - p[-plane->stride])};
}

static uint8_t apart(uint8_t a, uint8_t b)
{
    return (uint8_t)((a > b ? a : b) - (a < b ? a : b));
}

/* For each column of a row of blocks: its strongest gradient, then the row that has it, so that one
 * maximum finds both. */
static void find_steepest(int16_t *restrict best, const Plane *plane, int top, int side)
{
    memset(best, 0, (size_t)plane->width * sizeof *best);
    for (int j = 0; j < side; j++) {
        const uint8_t *p = plane_row(plane, top + j), *above = p - plane->stride,
                      *below = p + plane->stride;
        for (int x = 0; x < plane->width; x++) {
            const int16_t found =
                (int16_t)((apart(p[x + 1], p[x - 1]) + apart(below[x], above[x])) * MAX_SIDE + j);
            best[x] = (int16_t)(found > best[x] ? found : best[x]);
        }
    }
}

void sdr_pick_landmarks(Landmarks *marks, const Plane *plane, Crop within)
{
    const int side = imax((int)ceilf(sqrtf((float)(plane->width * plane->height) / BLOCKS)), 1);
    int16_t columns[SUNDER_MAX_SIDE / 2];
    marks->count = marks->blocks = 0;
    for (int top = 1; top + side < plane->height; top += side) {
        find_steepest(columns, plane, top, side);
        for (int left = 1; left + side < plane->width; left += side, marks->blocks++) {
            int best = 0;
            for (int i = 0; i < side; i++)
                best = imax(best, columns[left + i] * MAX_SIDE + i);
            const int x = left + best % MAX_SIDE, y = top + best / MAX_SIDE % MAX_SIDE;
            if (best / (MAX_SIDE * MAX_SIDE) <= FAINT_GRADIENT || x < within.left ||
                x >= within.right || y < within.top || y >= within.bottom)
                continue;
            marks->place[marks->count] = (Point){(float)x, (float)y};
            marks->gradient[marks->count] = gradient_at(plane, x, y);
            marks->level[marks->count++] = plane_row(plane, y)[x];
        }
    }
}

void sdr_find_firm_landmarks(Landmarks *firm, const Landmarks *marks, const Plane *unrest,
                             float density)
{
    float levels[MAX_LANDMARKS];
    for (int k = 0; k < marks->count; k++) {
        const Point p = marks->place[k];
        levels[k] =
            (float)plane_row(unrest, (int)((p.y + 0.5f) / density))[(int)((p.x + 0.5f) / density)] /
            NOISE_STEPS;
    }
    const float share = maxf(FIRM_SHARE, FEWEST_FIRM / (float)imax(marks->count, 1));
    const float most = maxf(FIRM_UNREST, sdr_quantile(levels, marks->count, 64, share));
    firm->count = 0;
    for (int k = 0; k < marks->count; k++)
        if (levels[k] <= most) {
            firm->place[firm->count] = marks->place[k];
            firm->gradient[firm->count] = marks->gradient[k];
            firm->level[firm->count++] = marks->level[k];
        }
}

/* Writes the residual of each landmark, and returns their median size. */
static float measure(const Level *level, const Estimate *estimate, float *residuals)
{
    const Plane *plane = level->plane;
    const Landmarks *marks = level->marks;
    Point places[MAX_LANDMARKS]; /* in a loop of their own, which vectorises */
    for (int k = 0; k < marks->count; k++)
        places[k] = warp_point(&estimate->warp, plane, level->density, marks->place[k]);
    for (int k = 0; k < marks->count; k++) {
        const Point p = places[k];
        residuals[k] = OUT_OF_VIEW;
        if (!(p.x >= 0 && p.y >= 0 && p.x < (float)(plane->width - 1) &&
              p.y < (float)(plane->height - 1)))
            continue;
        const int x = (int)p.x, y = (int)p.y;
        const uint8_t *top = plane_row(plane, y) + x, *bottom = top + plane->stride;
        const float above = (float)top[0] + (p.x - (float)x) * (float)(top[1] - top[0]);
        const float below = (float)bottom[0] + (p.x - (float)x) * (float)(bottom[1] - bottom[0]);
        const float expected = marks->level[k] + estimate->gain * (marks->level[k] - NEUTRAL);
        residuals[k] = above + (p.y - (float)y) * (below - above) - expected;
    }
    return sdr_quantile(residuals, marks->count, 64, 0.5f);
}

/* Holds what the landmarks leave open. The coarsest level has few, so it mostly shifts. */
static double damping(int unknown, bool coarsest)
{
    if (unknown == GAIN)
        return 0.05;
    if (!coarsest || unknown < XX)
        return 20;
    return unknown < KEYSTONE_X ? 200 : 1e6;
}

float sdr_improve_estimate(Estimate *estimate, const Dsp *dsp, const Level *level, bool coarsest)
{
    const Landmarks *marks = level->marks;
    const float width = (float)level->plane->width, height = (float)level->plane->height;
    float residuals[MAX_LANDMARKS] = {0}, weights[MAX_LANDMARKS], product[MAX_LANDMARKS];
    float slopes[UNKNOWNS][MAX_LANDMARKS];
    const float spread = 3 * measure(level, estimate, residuals) + 1;
    const int n = (marks->count + DOT_LANES - 1) & -DOT_LANES;

    for (int k = 0; k < n; k++) {
        const Point g = marks->gradient[k];
        const float x = marks->place[k].x / width - 0.5f,
                    y = (marks->place[k].y - height / 2) / width;
        const float cost = 1 + residuals[k] * residuals[k] * (0.5f / (spread * spread));
        const float weight =
            1 / (cost * cost * (1 + (g.x * g.x + g.y * g.y) * (1 / (STEEP * STEEP))));
        weights[k] = k >= marks->count || residuals[k] == OUT_OF_VIEW ? 0 : weight;
        slopes[SHIFT_X][k] = g.x, slopes[XX][k] = g.x * x, slopes[XY][k] = g.x * y;
        slopes[SHIFT_Y][k] = g.y, slopes[YX][k] = g.y * x, slopes[YY][k] = g.y * y;
        const float outward = g.x * x + g.y * y;
        slopes[KEYSTONE_X][k] = outward * x, slopes[KEYSTONE_Y][k] = outward * y;
        slopes[GAIN][k] = marks->level[k] / NEUTRAL - 1;
    }

    System system = {.size = UNKNOWNS};
    for (int i = 0; i < UNKNOWNS; i++) {
        dsp->multiply(product, weights, slopes[i], n);
        system.vector[i] = dsp->dot(product, residuals, n);
        for (int j = 0; j <= i; j++)
            system.matrix[i][j] = dsp->dot(product, slopes[j], n);
        system.matrix[i][i] += damping(i, coarsest);
    }
    if (!sdr_solve(&system))
        return 0;

    const double *step = system.vector;
    for (int i = 0; i < 2; i++) {
        estimate->warp.shift[i] -= (float)step[SHIFT_X + i] / level->density;
        estimate->warp.keystone[i] -=
            (float)step[KEYSTONE_X + i] * level->density / (width * width);
        for (int j = 0; j < 2; j++)
            estimate->warp.linear[i][j] -= (float)step[XX + 2 * i + j] / width;
    }
    estimate->gain += (float)step[GAIN] / NEUTRAL;

    return (float)(fabs(step[SHIFT_X]) + fabs(step[SHIFT_Y]) +
                   (fabs(step[XX]) + fabs(step[YY])) / 2);
}

Ballot sdr_poll_landmarks(const Level *level, const Estimate *proposed, const Estimate *standing)
{
    float a[MAX_LANDMARKS], b[MAX_LANDMARKS];
    const float medians[2] = {measure(level, proposed, a), measure(level, standing, b)};
    int ayes = 0, noes = 0;
    for (int k = 0; k < level->marks->count; k++) {
        if (a[k] == OUT_OF_VIEW || b[k] == OUT_OF_VIEW)
            continue;
        ayes += 2 * fabsf(a[k]) + CLEARLY < fabsf(b[k]);
        noes += 2 * fabsf(b[k]) + CLEARLY < fabsf(a[k]);
    }
    const float count = (float)level->marks->count;
    return (Ballot){(float)ayes / count, (float)noes / count, medians[0], medians[1]};
}

/* A landmark is shown if the frame's gradient there points within 45 degrees of its own, which no
 * change of light upsets. */
float sdr_share_shown(const Level *level, const Warp *warp)
{
    const Plane *plane = level->plane;
    int shown = 0, in_view = 0;
    for (int k = 0; k < level->marks->count; k++) {
        const Point p = warp_point(warp, plane, level->density, level->marks->place[k]);
        if (!(p.x >= 0.5f && p.y >= 0.5f && p.x < (float)plane->width - 1.5f &&
              p.y < (float)plane->height - 1.5f))
            continue;
        const Point a = level->marks->gradient[k];
        const Point b = gradient_at(plane, (int)(p.x + 0.5f), (int)(p.y + 0.5f));
        shown += a.x * b.x + a.y * b.y > fabsf(a.x * b.y - a.y * b.x);
        in_view++;
    }
    return (float)shown / (float)imax(in_view, level->marks->count / 2);
}
