#include "stream/image/grid.h"

#include <string.h>

enum {
    /* Cells from which things are large enough for filters of twice the reach: about 520x390. */
    LARGE_PICTURE = 50000,
    /* The least work that pays for waking a thread, in cells. */
    BAND = 100000,
};

static int band_count(const Grid *grid)
{
    return iclamp(grid->width * grid->height / BAND, 1, grid->height);
}

SunderStatus sdr_grid_open(Grid *grid, int width, int height, SunderCpu cpu, int threads)
{
    *grid =
        (Grid){.width = width, .height = height, .reach = width * height >= LARGE_PICTURE ? 2 : 1};
    if (!sdr_dsp_init(&grid->dsp, cpu))
        return SUNDER_ERR_UNSUPPORTED;
    grid->pool = sdr_pool_new(imin(threads, band_count(grid)));
    return grid->pool ? SUNDER_OK : SUNDER_ERR_MEMORY;
}

void sdr_grid_close(Grid *grid)
{
    sdr_pool_free(&grid->pool);
}

typedef struct Bands {
    const Grid *grid;
    RowJob *job;
    const void *arg;
    int count;
} Bands;

static void run_band(void *arg, int band, int worker)
{
    (void)worker;
    const Bands *bands = arg;
    const int height = bands->grid->height;
    for (int y = height * band / bands->count; y < height * (band + 1) / bands->count; y++)
        bands->job(bands->grid, bands->arg, y);
}

void sdr_each_row(const Grid *grid, RowJob *job, const void *arg)
{
    Bands bands = {grid, job, arg, band_count(grid)};
    sdr_pool_run(grid->pool, bands.count, run_band, &bands);
}

void sdr_filter_row(Filter *filter, uint8_t *out, const Plane *in, int radius, int y)
{
    const uint8_t *rows[2 * MAX_RADIUS + 1];
    for (int i = -radius; i <= radius; i++)
        rows[i + radius] = nearest_row(in, y + i);
    filter(out, rows, radius, in->width);
}

typedef struct Filtering {
    Filter *filter;
    Plane *out;
    const Plane *in;
    int radius;
} Filtering;

static void filter_job(const Grid *grid, const void *arg, int y)
{
    (void)grid;
    const Filtering *f = arg;
    sdr_filter_row(f->filter, plane_row_out(f->out, y), f->in, f->radius, y);
}

void sdr_filter(const Grid *grid, Filter *filter, Plane *out, const Plane *in, int radius)
{
    sdr_each_row(grid, filter_job, &(Filtering){filter, out, in, radius});
}

void sdr_widen(const Grid *grid, Plane *out, const Plane *flags, int radius)
{
    enum { TAPS = 2 * MAX_RADIUS + 1 };
    const size_t width = (size_t)grid->width;
    const int taps = 2 * radius + 1;
    const uint8_t *rows[TAPS];
    int first[TAPS] = {0}, end[TAPS] = {0}; /* what is set in the latest rows; a ring */
    sdr_plane_fill(out, 0);
    for (int ahead = 0; ahead < grid->height + radius; ahead++) {
        const uint8_t *row = nearest_row(flags, ahead), *set = memchr(row, 255, width);
        first[ahead % taps] = set ? (int)(set - row) : 0;
        end[ahead % taps] = set ? (int)((const uint8_t *)memrchr(row, 255, width) - row) + 1 : 0;
        int left = grid->width, right = 0;
        for (int i = 0; i < taps; i++) {
            left = end[i] ? imin(left, first[i]) : left;
            right = imax(right, end[i]);
        }
        const int y = ahead - radius;
        if (y < 0 || !right)
            continue;
        left = imax(left - radius, 0) & -ROW_STEP;
        right = imin((right + radius + ROW_STEP - 1) & -ROW_STEP, grid->width);
        for (int i = 0; i < taps; i++)
            rows[i] = nearest_row(flags, y - radius + i) + left;
        grid->dsp.dilate(plane_row_out(out, y) + left, rows, radius, right - left);
    }
}
