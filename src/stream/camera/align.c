/* Lucas and Kanade's method for an affine warp with a gain, coarse to fine, on a few
 * hundred landmarks, reweighted so that moving things have little weight. */
#include "stream/camera/align.h"

#include <math.h>
#include <stdlib.h>

#include "base/least_squares.h"
#include "base/quantile.h"

enum {
    FINEST_AREA = 40000, /* entries of the finest level, at most */
    BLOCKS = 600,
    FEWEST_LANDMARKS = 30,
    FAINT_GRADIENT = 6, /* levels over two steps */
    FAR_OFF = 20,       /* levels of difference that count as changed */
};

enum { SHIFT_X, SHIFT_Y, XX, XY, YX, YY, GAIN, UNKNOWNS };

/* A warp is believed if it moves some point this far, in entries of the finest level, and shrinks
 * the median residual to this share. Water and leaves can't do the latter. */
static const float LEAST_MOVE = 0.15f;
static const float LEAST_GAIN = 0.8f;
static const float UNSURE =
    0.7f; /* share of inliers below which a second search is worth its time */
static const float CONVERGED = 0.03f; /* entries */
static const float STEEP = 20;        /* levels a step; steeper landmarks get no greater weight */
static const float WILDEST = 0.3f;    /* linear terms beyond this are no camera's doing */
static const float OUT_OF_VIEW = 1e3f;

typedef struct Estimate {
    Warp warp;
    float gain; /* share by which the frame's contrast is higher than the background's */
} Estimate;

Aligner *sdr_aligner_new(const Grid *grid, Arena *arena)
{
    Aligner *aligner = sdr_arena_alloc(arena, 1, sizeof *aligner);
    if (!aligner)
        return NULL;
    while ((grid->width >> aligner->finest) * (grid->height >> aligner->finest) > FINEST_AREA)
        aligner->finest++;
    for (int i = 0; i < aligner->finest + LEVELS; i++) {
        const int width = imax(grid->width >> i, 1), height = imax(grid->height >> i, 1);
        aligner->frame[i] = sdr_plane_new(arena, width, height);
        aligner->reference[i] = sdr_plane_new(arena, width, height);
        if (i >= aligner->finest) {
            aligner->high_pass[i - aligner->finest] = sdr_plane_new(arena, width, height);
            aligner->reference_high_pass[i - aligner->finest] = sdr_plane_new(arena, width, height);
        }
    }
    return aligner;
}

static void reduce(const Dsp *dsp, Plane *pyramid, const Plane *base, int levels)
{
    for (int i = 1; i < levels; i++) {
        const Plane *from = i == 1 ? base : &pyramid[i - 1];
        for (int y = 0; y < pyramid[i].height; y++)
            dsp->halve(plane_row_out(&pyramid[i], y), nearest_row(from, 2 * y),
                       nearest_row(from, 2 * y + 1), pyramid[i].width);
    }
}

/* Takes out the local mean. Light that varies over the picture would otherwise pass for a shift. */
static void remove_local_mean(const Dsp *dsp, Plane *out, const Plane *in)
{
    for (int y = 0; y < in->height; y++) {
        uint8_t *row = plane_row_out(out, y);
        sdr_filter_row(dsp->blur, row, in, MAX_RADIUS, y);
        dsp->couple(row, plane_row(in, y), row, -16, in->width);
    }
}

static Point gradient_at(const Plane *plane, int x, int y)
{
    const uint8_t *p = plane_row(plane, y) + x;
    return (Point){0.5f * (float)(p[1] - p[-1]),
                   0.5f * (float)(p[plane->stride] - p[-plane->stride])};
}

static void pick_landmarks(Landmarks *marks, const Plane *plane)
{
    const int side = imax((int)ceilf(sqrtf((float)(plane->width * plane->height) / BLOCKS)), 1);
    marks->count = marks->blocks = 0;
    for (int top = 1; top + side < plane->height; top += side)
        for (int left = 1; left + side < plane->width; left += side, marks->blocks++) {
            int best = 0; /* strength, then place, so that one maximum finds both */
            for (int j = 0; j < side; j++) {
                const uint8_t *p = plane_row(plane, top + j) + left;
                for (int i = 0; i < side; i++)
                    best = imax(best, (abs(p[i + 1] - p[i - 1]) +
                                       abs(p[i + plane->stride] - p[i - plane->stride]))
                                              << 16 |
                                          j << 8 | i);
            }
            const int x = left + (best & 255), y = top + (best >> 8 & 255);
            if (best >> 16 <= FAINT_GRADIENT)
                continue;
            marks->place[marks->count] = (Point){(float)x, (float)y};
            marks->gradient[marks->count] = gradient_at(plane, x, y);
            marks->level[marks->count++] = plane_row(plane, y)[x];
        }
}

void sdr_aligner_refresh(Aligner *aligner, const Dsp *dsp, const Plane *luma)
{
    if (!aligner->finest)
        sdr_plane_copy(&aligner->reference[0], luma);
    reduce(dsp, aligner->reference, luma, aligner->finest + LEVELS);
    aligner->picked = 0;
}

static const Landmarks *landmarks_of(Aligner *aligner, const Grid *grid, int level)
{
    for (; aligner->picked <= level; aligner->picked++) {
        const int halvings = aligner->finest + aligner->picked;
        Plane *high_pass = &aligner->reference_high_pass[aligner->picked];
        remove_local_mean(&grid->dsp, high_pass, &aligner->reference[halvings]);
        pick_landmarks(&aligner->landmarks[aligner->picked], high_pass);
    }
    return &aligner->landmarks[level];
}

/* One level of the frame's pyramid, with the landmarks to look for in it. */
typedef struct Level {
    const Plane *plane;
    const Landmarks *marks;
    float density; /* entries to a cell */
} Level;

/* Writes the residual of each landmark, and returns their median size. */
static float measure(const Level *level, const Estimate *estimate, float *residuals)
{
    const Plane *plane = level->plane;
    const Landmarks *marks = level->marks;
    for (int k = 0; k < marks->count; k++) {
        const Point p = warp_point(&estimate->warp, plane, level->density, marks->place[k]);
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

/* One step of Gauss and Newton. Returns how far it moved, in entries of the level. */
static float improve(const Dsp *dsp, const Level *level, Estimate *estimate, bool coarsest)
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
        slopes[GAIN][k] = marks->level[k] / NEUTRAL - 1;
    }

    /* Damping holds what the landmarks leave open. The coarsest level has few, so it mostly shifts.
     */
    System system = {.size = UNKNOWNS};
    for (int i = 0; i < UNKNOWNS; i++) {
        dsp->multiply(product, weights, slopes[i], n);
        system.vector[i] = dsp->dot(product, residuals, n);
        for (int j = 0; j <= i; j++)
            system.matrix[i][j] = dsp->dot(product, slopes[j], n);
        system.matrix[i][i] += i == GAIN ? 0.05 : i >= XX && coarsest ? 200 : 20;
    }
    if (!sdr_solve(&system))
        return 0;

    const double *step = system.vector;
    for (int i = 0; i < 2; i++) {
        estimate->warp.shift[i] -= (float)step[SHIFT_X + i] / level->density;
        for (int j = 0; j < 2; j++)
            estimate->warp.linear[i][j] -= (float)step[XX + 2 * i + j] / width;
    }
    estimate->gain += (float)step[GAIN] / NEUTRAL;

    return (float)(fabs(step[SHIFT_X]) + fabs(step[SHIFT_Y]) +
                   (fabs(step[XX]) + fabs(step[YY])) / 2);
}

static Level level_of(Aligner *aligner, const Grid *grid, const Frame *frame, int index)
{
    for (; aligner->filtered <= index; aligner->filtered++) {
        const int halvings = aligner->finest + aligner->filtered;
        remove_local_mean(&grid->dsp, &aligner->high_pass[aligner->filtered],
                          halvings ? &aligner->frame[halvings] : &frame->cells[0]);
    }
    return (Level){&aligner->high_pass[index], landmarks_of(aligner, grid, index),
                   ldexpf(1, -aligner->finest - index)};
}

static bool plausible(const Grid *grid, const Warp *warp)
{
    return fabsf(warp->shift[0]) < (float)grid->width / 2 &&
           fabsf(warp->shift[1]) < (float)grid->height / 2 &&
           fabsf(warp->linear[0][0]) + fabsf(warp->linear[0][1]) < WILDEST &&
           fabsf(warp->linear[1][0]) + fabsf(warp->linear[1][1]) < WILDEST;
}

static Warp search(Aligner *aligner, const Grid *grid, const Frame *frame, const Warp *last)
{
    Estimate estimate = {.warp = *last};
    for (int index = LEVELS - 1; index >= 0; index--) {
        const Level level = level_of(aligner, grid, frame, index);
        const bool coarsest = index == LEVELS - 1;
        for (int round = coarsest ? 8 : 4; round && level.marks->count >= FEWEST_LANDMARKS; round--)
            if (improve(&grid->dsp, &level, &estimate, coarsest) < CONVERGED)
                break;
    }

    const Level finest = level_of(aligner, grid, frame, 0);
    const Estimate unmoved = {.gain = estimate.gain};
    float residuals[MAX_LANDMARKS];
    const bool believed =
        plausible(grid, &estimate.warp) &&
        sdr_warp_distance(grid, &estimate.warp, NULL) * finest.density >= LEAST_MOVE &&
        measure(&finest, &estimate, residuals) < LEAST_GAIN * measure(&finest, &unmoved, residuals);
    return believed ? estimate.warp : unmoved.warp;
}

/* A landmark is shown if the frame's gradient there points within 45 degrees of its own, which no
 * change of light upsets. */
static float inliers(const Level *level, const Warp *warp)
{
    const Plane *plane = level->plane;
    int shown = 0;
    for (int k = 0; k < level->marks->count; k++) {
        const Point p = warp_point(warp, plane, level->density, level->marks->place[k]);
        const Point a = level->marks->gradient[k];
        const Point b = gradient_at(plane, iclamp((int)(p.x + 0.5f), 1, plane->width - 2),
                                    iclamp((int)(p.y + 0.5f), 1, plane->height - 2));
        shown += a.x * b.x + a.y * b.y > fabsf(a.x * b.y - a.y * b.x);
    }
    return (float)shown / (float)level->marks->count;
}

/* The best whole shift on the coarsest level, for a jolt that is too large to follow by steps. */
static Warp scan(Aligner *aligner, const Grid *grid, const Frame *frame)
{
    const Level level = level_of(aligner, grid, frame, LEVELS - 1);
    const Plane *seen = level.plane, *expected = &aligner->reference_high_pass[LEVELS - 1];
    const int range = imin(seen->width, seen->height) / 5;
    Warp best = {0};
    float least = INFINITY;
    for (int dy = -range; dy <= range; dy++)
        for (int dx = -range; dx <= range; dx++) {
            const int left = imax(-dx, 0), width = seen->width - abs(dx),
                      height = seen->height - abs(dy);
            int sum = 0;
            for (int y = imax(-dy, 0); y < imax(-dy, 0) + height; y++) {
                const uint8_t *a = plane_row(expected, y) + left,
                              *b = plane_row(seen, y + dy) + left + dx;
                for (int x = 0; x < width; x++)
                    sum += abs(a[x] - b[x]);
            }
            if ((float)sum / (float)(width * height) < least) {
                least = (float)sum / (float)(width * height);
                best = (Warp){.shift = {(float)dx / level.density, (float)dy / level.density}};
            }
        }
    return best;
}

/* On the coarsest level, where noise and a slight slip have been averaged away. */
static float changed_share(const Aligner *aligner, const Grid *grid, const Warp *warp)
{
    const int halvings = aligner->finest + LEVELS - 1;
    const Plane *frame = &aligner->frame[halvings], *reference = &aligner->reference[halvings];
    int changed = 0;
    for (int y = 0; y < frame->height; y++) {
        uint8_t seen[SUNDER_MAX_SIDE / 2];
        const uint8_t *expected = plane_row(reference, y);
        sdr_warp_row(grid, seen, frame, warp, y);
        sdr_fill_outside(grid, seen, frame, warp, y, expected, 0);
        for (int x = 0; x < frame->width; x++)
            changed += abs(seen[x] - expected[x]) > FAR_OFF;
    }
    return (float)changed / (float)(frame->width * frame->height);
}

Alignment sdr_align(Aligner *aligner, const Grid *grid, const Frame *frame, const Warp *last)
{
    static const float WORTH_A_LOOK = 0.2f; /* share changed */
    reduce(&grid->dsp, aligner->frame, &frame->cells[0], aligner->finest + LEVELS);
    aligner->filtered = 0;
    const Level finest = level_of(aligner, grid, frame, 0);
    Alignment alignment = {.inliers = -1};
    if (finest.marks->count >= FEWEST_LANDMARKS) {
        /* Most cameras stand still, and one step shows that. */
        Estimate probe = {0};
        alignment.inliers = inliers(&finest, &alignment.warp);
        if (last && (warp_moves(last) || alignment.inliers < UNSURE ||
                     improve(&grid->dsp, &finest, &probe, false) > LEAST_MOVE / 2)) {
            alignment.warp = search(aligner, grid, frame, last);
            alignment.inliers = inliers(&finest, &alignment.warp);
        }
        if (last && alignment.inliers < UNSURE) {
            const Warp start = scan(aligner, grid, frame),
                       other = search(aligner, grid, frame, &start);
            if (inliers(&finest, &other) > alignment.inliers)
                alignment = (Alignment){.warp = other, .inliers = inliers(&finest, &other)};
        }
    }

    alignment.changed = changed_share(aligner, grid, &alignment.warp);
    if (alignment.changed > WORTH_A_LOOK) {
        Landmarks own;
        pick_landmarks(&own, level_of(aligner, grid, frame, 1).plane);
        alignment.blank = own.count * 10 < own.blocks;
        if (alignment.inliers < 0 && own.count * 2 > own.blocks)
            alignment.inliers = 0; /* a blank model, and now a picture */
    }
    return alignment;
}
