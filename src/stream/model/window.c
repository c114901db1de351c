#include "stream/model/window.h"

#include <math.h>
#include <string.h>

/* A column whose light is this many levels from all others counts as twice as far from them. */
static const float OTHER_LIGHT = 2;
/* Seconds added to every age, so that the newest columns are not all kept. */
static const float AGE_BIAS = 1;

static const double OLDEST = 24 * 3600; /* seconds: every light of a day */

void sdr_window_init(Window *window, const Grid *grid, Arena *arena, int size)
{
    window->size = size;
    window->columns = sdr_arena_alloc(arena, (size_t)size, sizeof(Column));
    const Frame *frames = sdr_frames_new(arena, size, grid->width, grid->height);
    for (int i = 0; i < size && !arena->failed; i++)
        window->columns[i] =
            (Column){frames[i], grid_plane(grid, arena), .motion = grid_plane(grid, arena),
                     .rival = grid_plane(grid, arena)};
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

void sdr_window_forget(Window *window, const Dsp *dsp, const Plane *cells)
{
    for (int y = 0; y < cells->height; y++) {
        const uint8_t *row = plane_row(cells, y);
        const int count = memchr(row, 255, (size_t)cells->width) ? window->count : 0;
        for (int t = 0; t < count; t++)
            dsp->unite(plane_row_out(&window->columns[t].hidden, y), row, cells->width);
    }
}
