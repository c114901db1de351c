#include "stream/model/consensus.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantile.h"

/* Distances are those of Dsp.distance. Patches are alike within this many times the motion of the
 * stillest share of them, which is noise, and no less than the last figure. */
static const float NOISE_MULTIPLE = 2;
static const float STILLEST = 0.15f;
static const float LEAST_SCALE = 3;
/* Texture turns the slightest slip into a distance: this share of it is allowed for. It also makes
 * agreement tell more, where two plain things may match by chance. It counts up to so many levels.
 */
static const float SLIP = 0.25f;
enum { MOST_TEXTURE = 40 };
/* The weight left to a patch that moves, so that in water the most typical one still wins. */
static const float MOVING = 0.05f;
/* Agreement counts in full between columns that lie this share of the survey apart. */
static const float FAR_APART = 0.25f;
/* A still patch supports itself by this much. The first column is where the stream starts, so there
 * it takes more to overrule. */
static const float OWN_SUPPORT = 0.3f;
static const float FIRST_SUPPORT = 4;
/* A column is like the best within this many times the nearest other, or times the best's own
 * motion, beside the noise. */
static const float LIKE = 2;
static const float RESTLESS = 2;
/* A rival needs this much support. Where no column has it, the first is as good a guess as any. */
static const float RIVAL_SUPPORT = 0.3f;

static int area(const Consensus *c)
{
    return c->raw.width * c->raw.height;
}

static int wide_stride(const Grid *grid)
{
    return 2 * grid->width + ROW_PADDING;
}

void sdr_consensus_init(Consensus *c, const Grid *grid, Arena *arena, const Window *window)
{
    const int width = window->columns->motion.width, height = window->columns->motion.height;
    const size_t n = (size_t)window->size;
    c->raw = sdr_plane_new(arena, width, height);
    c->best_motion = sdr_plane_new(arena, width, height);
    c->pooled = sdr_plane_new(arena, width, height);
    c->blocks = sdr_arena_alloc(arena, n + 1, sizeof *c->blocks);
    c->textures = sdr_arena_alloc(arena, n + 1, sizeof(Plane));
    c->distances = sdr_arena_alloc(arena, n + 1, sizeof(Plane));
    c->stillness = sdr_arena_alloc(arena, n, (size_t)area(c) * sizeof(float));
    c->support = sdr_arena_alloc(arena, n, (size_t)area(c) * sizeof(float));
    c->wide = sdr_arena_alloc(arena, n, (size_t)wide_stride(grid));
    for (size_t t = 0; t <= n && !arena->failed; t++) {
        for (int i = 0; i < CHANNELS; i++)
            c->blocks[t][i] = sdr_plane_new(arena, width, height);
        c->textures[t] = sdr_plane_new(arena, width, height);
        c->distances[t] = sdr_plane_new(arena, width, height);
    }
}

static void measure(Plane *out, const Dsp *dsp, const Plane a[CHANNELS], const Plane b[CHANNELS])
{
    for (int y = 0; y < out->height; y++) {
        const uint8_t *rows[2][CHANNELS];
        for (int i = 0; i < CHANNELS; i++) {
            rows[0][i] = plane_row(&a[i], y);
            rows[1][i] = plane_row(&b[i], y);
        }
        dsp->distance(plane_row_out(out, y), rows[0], rows[1], out->width);
    }
}

static void shrink(Plane *out, const Dsp *dsp, const Plane *in, int block)
{
    const uint8_t *rows[SUNDER_MAX_SCALE];
    for (int y = 0; y < out->height; y++) {
        for (int i = 0; i < block; i++)
            rows[i] = nearest_row(in, block * y + i);
        uint8_t *row = plane_row_out(out, y);
        dsp->shrink(row, rows, block, in->width / block);
        row[out->width - 1] = row[in->width / block - 1];
    }
}

bool sdr_measure_stillness(Window *window, const Grid *grid, const Frame *next, Plane *spare)
{
    enum { RECODED = 8 }; /* distance that coding a frame again leaves */
    Column *column = &window->columns[window->count - 1];
    measure(spare, &grid->dsp, column->frame.cells, next->cells);
    shrink(&column->motion, &grid->dsp, spare, window->block);
    for (int y = 0; y < grid->height; y++) {
        uint8_t *row = plane_row_out(spare, y);
        grid->dsp.threshold(row, row, RECODED, grid->width);
        if (memchr(row, 255, (size_t)grid->width))
            return true;
    }
    return false;
}

/* From the raw distances of blocks to those of the patches around them. */
static void pool(Plane *out, const Consensus *c, const Grid *grid)
{
    for (int y = 0; y < out->height; y++)
        sdr_filter_row(grid->dsp.blur, plane_row_out(out, y), &c->raw, 2 * grid->reach, y);
}

static void measure_texture(Plane *out, const Plane *luma)
{
    for (int y = 0; y < luma->height; y++) {
        const uint8_t *row = extend_row(luma, y), *below = nearest_row(luma, y + 1);
        uint8_t *texture = plane_row_out(out, y);
        for (int x = 0; x < luma->width; x++)
            texture[x] =
                (uint8_t)imin(abs(row[x + 1] - row[x]) + abs(below[x] - row[x]), MOST_TEXTURE);
    }
}

/* Near 1 within the noise, and never 0, so that the nearest of many far ones wins. */
static inline float likeness(float distance, float noise, float texture)
{
    const float scale = noise + SLIP * texture;
    const float share = scale * scale / (scale * scale + distance * distance);
    return share * share;
}

static inline float telling(float noise, float texture)
{
    return 1 + texture * (1 / noise);
}

static float *row_of(float *planes, const Consensus *c, int t, int y)
{
    return planes + (ptrdiff_t)t * area(c) + y * c->raw.width;
}

/* Sets each patch's stillness and its own support. Returns the distance that noise makes. */
static float weigh_stillness(Consensus *c, const Grid *grid, const Window *window)
{
    for (int t = 0; t < window->count; t++) {
        sdr_plane_copy(&c->raw, &window->columns[t].motion);
        pool(&c->distances[t], c, grid);
        for (int y = 0; y < c->raw.height; y++)
            for (int x = 0; x < c->raw.width; x++)
                row_of(c->stillness, c, t, y)[x] = plane_row(&c->distances[t], y)[x];
        measure_texture(&c->raw, &c->blocks[t][0]);
        pool(&c->textures[t], c, grid);
    }
    const float stillest = sdr_quantile(c->stillness, area(c) * window->count, 256, STILLEST);
    const float noise = maxf(NOISE_MULTIPLE * stillest, LEAST_SCALE);
    for (int t = 0; t < window->count; t++)
        for (int y = 0; y < c->raw.height; y++) {
            float *still = row_of(c->stillness, c, t, y), *support = row_of(c->support, c, t, y);
            const uint8_t *texture = plane_row(&c->textures[t], y);
            for (int x = 0; x < c->raw.width; x++) {
                still[x] = MOVING + likeness(still[x], noise, texture[x]);
                support[x] = (t ? OWN_SUPPORT : FIRST_SUPPORT) * still[x] * still[x] *
                             telling(noise, texture[x]);
            }
        }
    return noise;
}

static void support_each_other(Consensus *c, const Grid *grid, int i, int j, float weight,
                               float noise)
{
    const int width = c->raw.width;
    measure(&c->raw, &grid->dsp, c->blocks[i], c->blocks[j]);
    pool(&c->pooled, c, grid);
    for (int y = 0; y < c->raw.height; y++) {
        const uint8_t *distance = plane_row(&c->pooled, y);
        const uint8_t *p = plane_row(&c->textures[i], y), *q = plane_row(&c->textures[j], y);
        const float *a = row_of(c->stillness, c, i, y), *b = row_of(c->stillness, c, j, y);
        float *restrict first = row_of(c->support, c, i, y), *restrict second =
                                                                 row_of(c->support, c, j, y);
        for (int x = 0; x < width; x++) {
            const float texture = (float)imin(p[x], q[x]);
            const float vote = weight * a[x] * b[x] * likeness(distance[x], noise, texture) *
                               telling(noise, texture);
            first[x] += vote;
            second[x] += vote;
        }
    }
}

static void pick_best(Consensus *c, int count)
{
    Plane *best = c->blocks[count];
    const ptrdiff_t n = area(c);
    for (int y = 0, i = 0; y < c->raw.height; y++)
        for (int x = 0; x < c->raw.width; x++, i++) {
            int chosen = 0;
            for (int t = 1; t < count; t++)
                if (c->support[t * n + i] > c->support[chosen * n + i])
                    chosen = t;
            int motion = 255; /* of the stillest other column: the best may be a repeated frame */
            for (int t = 0; t < count; t++)
                if (t != chosen)
                    motion = imin(motion, plane_row(&c->distances[t], y)[x]);
            plane_row_out(&c->best_motion, y)[x] =
                (uint8_t)imax(motion, plane_row(&c->distances[chosen], y)[x]);
            for (int k = 0; k < CHANNELS; k++)
                plane_row_out(&best[k], y)[x] = plane_row(&c->blocks[chosen][k], y)[x];
        }
}

/* Where nothing rests, as in water, even the nearest column is far, and so most are like. What the
 * consensus is seen both before and after came and went: that is a thing, and no rival. */
static void mark_block(Window *window, const Consensus *c, int x, int y, float noise)
{
    int distances[SUNDER_MAX_WINDOW], own = 255, nearest = 255;
    float most = 0;
    for (int t = 0; t < window->count; t++) {
        distances[t] = plane_row(&c->distances[t], y)[x];
        nearest = imin(nearest, imax(own, distances[t]));
        most = maxf(most, row_of(c->support, c, t, y)[x]);
        own = imin(own, distances[t]);
    }
    const int limit =
        (int)(minf(LIKE * (float)nearest, RESTLESS * (float)plane_row(&c->best_motion, y)[x]) +
              noise);
    int first = window->count, last = -1;
    for (int t = 0; t < window->count; t++)
        if (distances[t] <= limit) {
            first = imin(first, t);
            last = t;
        }
    for (int t = 0; t < window->count; t++) {
        const bool rival =
            (t <= first || t >= last) &&
            (row_of(c->support, c, t, y)[x] > RIVAL_SUPPORT || (!t && most <= RIVAL_SUPPORT));
        plane_row_out(&window->columns[t].judgement, y)[x] =
            (distances[t] > limit ? UNLIKE : 0) | (rival ? RIVAL : 0);
    }
}

void sdr_find_consensus(Window *window, Consensus *c, const Grid *grid)
{
    const int count = window->count;
    for (int t = 0; t < count; t++)
        for (int i = 0; i < CHANNELS; i++)
            shrink(&c->blocks[t][i], &grid->dsp, &window->columns[t].frame.cells[i], window->block);
    const float noise = weigh_stillness(c, grid, window);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            support_each_other(c, grid, i, j, minf((float)(i - j) / (FAR_APART * (float)count), 1),
                               noise);
    pick_best(c, count);
    for (int t = 0; t < count; t++) {
        measure(&c->raw, &grid->dsp, c->blocks[t], c->blocks[count]);
        pool(&c->distances[t], c, grid);
    }
    for (int y = 0; y < c->raw.height; y++)
        for (int x = 0; x < c->raw.width; x++)
            mark_block(window, c, x, y, noise);
    for (int t = 0; t < count; t++)
        sdr_column_flags(&window->columns[t].hidden, window, &window->columns[t], UNLIKE);
}

void sdr_window_median(Frame *median, Consensus *c, const Grid *grid, const Window *window)
{
    const uint8_t *rows[SUNDER_MAX_WINDOW] = {0}, *hidden[SUNDER_MAX_WINDOW];
    const History history = {rows, hidden, window->count};
    const bool pixels = window->columns->frame.luma.data;
    for (int y = 0; y < grid->height; y++) {
        for (int t = 0; t < window->count; t++)
            hidden[t] = plane_row(&window->columns[t].hidden, y);
        for (int i = pixels; i < CHANNELS; i++) {
            for (int t = 0; t < window->count; t++)
                rows[t] = plane_row(&window->columns[t].frame.cells[i], y);
            grid->dsp.median(plane_row_out(&median->cells[i], y), &history, rows[0], grid->width);
        }
        if (!pixels)
            continue;
        for (int t = 0; t < window->count; t++) {
            uint8_t *wide = c->wide + t * wide_stride(grid);
            for (int x = 0; x < grid->width; x++)
                wide[2 * x] = wide[2 * x + 1] = hidden[t][x];
            hidden[t] = wide;
        }
        for (int line = 2 * y; line < 2 * y + 2; line++) {
            for (int t = 0; t < window->count; t++)
                rows[t] = plane_row(&window->columns[t].frame.luma, line);
            grid->dsp.median(plane_row_out(&median->luma, line), &history, rows[0],
                             2 * grid->width);
        }
        sdr_frame_average(&grid->dsp, median, y);
    }
}
