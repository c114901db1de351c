/* The grid of cells that a stream is analysed on, and passes over its rows. */
#ifndef SUNDER_STREAM_IMAGE_GRID_H
#define SUNDER_STREAM_IMAGE_GRID_H

#include "base/pool.h"
#include "stream/image/bars.h"

/* Fixed for the life of a stream, but for the bars. */
typedef struct Grid {
    Dsp dsp;
    Pool *pool;
    int width, height; /* in cells */
    int reach;         /* cells that the filters count as one step: 1, or 2 in large pictures */
    int left, top;     /* where it lies in the whole, if it is a crop; see crops.h */
    Bars bars;         /* of the latest background: they stay when the camera moves */
} Grid;

/* `threads` is an upper bound: a small picture gets fewer. */
SunderStatus sdr_grid_open(Grid *grid, int width, int height, SunderCpu cpu, int threads);
void sdr_grid_close(Grid *grid);

static inline Plane grid_plane(const Grid *grid, Arena *arena)
{
    return sdr_plane_new(arena, grid->width, grid->height);
}

/* The share of the grid that lies between the bars. */
static inline float picture_share(const Grid *grid)
{
    const Bars *bars = &grid->bars;
    return (float)((grid->width - bars->left - bars->right) *
                   (grid->height - bars->top - bars->bottom)) /
           (float)(grid->width * grid->height);
}

/* The share of the picture that this many cells are. */
static inline float share_of(const Grid *grid, int cells)
{
    return (float)cells / (float)(grid->width * grid->height);
}

/* Calls `job` for every row of cells, on the pool's threads if the picture is large. */
typedef void RowJob(const Grid *grid, const void *arg, int y);
void sdr_each_row(const Grid *grid, RowJob *job, const void *arg);

/* Filters row y of any plane over 1, 2 or 4 entries to each side. */
void sdr_filter_row(Filter *filter, uint8_t *out, const Plane *in, int radius, int y);

/* The same for a whole plane of the grid; `out` is not `in`. */
void sdr_filter(const Grid *grid, Filter *filter, Plane *out, const Plane *in, int radius);

/* Dilates a plane of flags, at a cost that grows with what is set. */
void sdr_widen(const Grid *grid, Plane *out, const Plane *flags, int radius);

#endif
