/* Room that any stage may use while it runs. Nothing in it outlives the call that it was lent to.
 */
#ifndef SUNDER_STREAM_IMAGE_SCRATCH_H
#define SUNDER_STREAM_IMAGE_SCRATCH_H

#include "stream/image/blobs.h"
#include "stream/image/grid.h"

typedef struct Scratch {
    Plane planes[3]; /* of the grid */
    Blobs blobs;
} Scratch;

static inline void scratch_init(Scratch *scratch, const Grid *grid, Arena *arena)
{
    for (size_t i = 0; i < sizeof scratch->planes / sizeof(Plane); i++)
        scratch->planes[i] = grid_plane(grid, arena);
    sdr_blobs_init(&scratch->blobs, arena, grid->width, grid->height);
}

#endif
