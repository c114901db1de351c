#include "stream/model/window.h"

#include <math.h>
#include <string.h>

#include "stream/image/blobs.h"

/* A column whose light is this many levels from all others counts as twice as far from them. */
static const float OTHER_LIGHT = 2;
/* Seconds added to every age, so that the newest columns are not all kept. */
static const float AGE_BIAS = 1;

static const double OLDEST = 24 * 3600; /* seconds: every light of a day */

/* Cells from which the window has to save memory: more than the automatic scale ever leaves. */
enum { HUGE_GRID = 250000 };

void sdr_window_init(Window *window, const Grid *grid, Arena *arena, int size)
{
    const bool huge = grid->width * grid->height > HUGE_GRID;
    size = huge ? imax(size / 2, SUNDER_MIN_WINDOW) : size;
    const int block = huge ? 4 : 2, height = grid->height, blocks = (height + block - 1) / block;
    *window = (Window){sdr_arena_alloc(arena, (size_t)size, sizeof(Column)), size, 0, block};

    Plane cells = sdr_plane_new(arena, grid->width, size * (CHANNELS + 1) * height);
    Plane luma = huge ? (Plane){0} : sdr_plane_new(arena, 2 * grid->width, size * 2 * height);
    Plane motion = sdr_plane_new(arena, (grid->width + block - 1) / block, size * blocks);
    if (!arena->failed) /* now, so that no frame has to wait for its pages */
        sdr_plane_fill(&cells, 0);
    for (int i = 0, slice = 0; i < size && !arena->failed; i++) {
        Column *column = &window->columns[i];
        for (int c = 0; c < CHANNELS; c++)
            column->frame.cells[c] = sdr_plane_slice(&cells, slice++, height);
        column->hidden = sdr_plane_slice(&cells, slice++, height);
        column->frame.luma = huge ? luma : sdr_plane_slice(&luma, i, 2 * height);
        column->motion = sdr_plane_slice(&motion, i, blocks);
    }
}

void sdr_column_flags(Plane *flags, const Window *window, const Column *column, Judgement judgement)
{
    for (int y = 0; y < flags->height; y++) {
        const uint8_t *blocks = plane_row(&column->judgement, y / window->block);
        uint8_t *row = plane_row_out(flags, y);
        if (y % window->block)
            memcpy(row, row - flags->stride, (size_t)flags->width);
        else
            for (int x = 0; x < column->judgement.width; x++) /* the next overwrites the excess */
                memset(row + x * window->block, blocks[x] & judgement ? 255 : 0, 4);
    }
}

/* Dropping the column with the smallest gap for its age spaces the ages geometrically. */
static double worth(const Window *window, const Column *column, double now)
{
    double before = -INFINITY, after = now;
    float light = INFINITY;
    for (const Column *other = window->columns; other < window->columns + window->count; other++) {
        if (other == column)
            continue;
        if (other->time <= column->time)
            before = fmax(before, other->time);
        else
            after = fmin(after, other->time);
        light = minf(light, fabsf(other->level - column->level));
    }
    const double age = now - column->time;
    return age > OLDEST ? 0 : (after - before) / (age + AGE_BIAS) * (1 + light / OTHER_LIGHT);
}

static Column *least_worth(Window *window, double now)
{
    Column *least = window->columns;
    double lowest = INFINITY;
    for (Column *column = window->columns; column < window->columns + window->count; column++) {
        const double value = worth(window, column, now);
        if (value < lowest) {
            lowest = value;
            least = column;
        }
    }
    return least;
}

static float mean_level(const Plane *plane)
{
    enum { STEP = 4 };
    int sum = 0, count = 0;
    for (int y = 0; y < plane->height; y += STEP)
        for (int x = 0; x < plane->width; x += STEP, count++)
            sum += plane_row(plane, y)[x];
    return (float)sum / (float)count;
}

Column *sdr_window_add(Window *window, const Frame *frame, double time)
{
    Column *column = window->count < window->size ? &window->columns[window->count++]
                                                  : least_worth(window, time);
    for (int c = 0; c < CHANNELS; c++)
        sdr_plane_copy(&column->frame.cells[c], &frame->cells[c]);
    sdr_plane_fill(&column->hidden, 0);
    column->time = time;
    column->level = mean_level(&frame->cells[0]);
    column->fresh = true;
    return column;
}

void sdr_window_thin(Window *window)
{
    window->count = (window->count + 1) / 2;
    for (int i = 1; i < window->count; i++) {
        const Column spare = window->columns[i];
        window->columns[i] = window->columns[2 * i];
        window->columns[2 * i] = spare;
    }
}

void sdr_window_forget(Window *window, const Plane *cells)
{
    for (int y = 0; y < cells->height; y++)
        for (Run run = {0}; sdr_next_run(&run, plane_row(cells, y), cells->width, 255);)
            for (int t = 0; t < window->count; t++)
                memset(plane_row_out(&window->columns[t].hidden, y) + run.start, 255,
                       (size_t)(run.end - run.start));
}
