/* The parts of a picture that are worth a look. A stage works on each as on a small picture. */
#ifndef SUNDER_STREAM_IMAGE_CROPS_H
#define SUNDER_STREAM_IMAGE_CROPS_H

#include "stream/image/grid.h"

enum { MOST_CROPS = 64 };

/* In cells; right and bottom are past the last. Its sides are multiples of ROW_STEP, or the edge.
 */
typedef struct Crop {
    int left, top, right, bottom;
} Crop;

/* No two overlap. */
typedef struct Crops {
    Crop list[MOST_CROPS];
    int count;
} Crops;

/* Adds this much of the grid, as far as it lies within. Crops that meet become one, and so do the
 * latest two if there is no room. */
void sdr_crops_add(Crops *crops, const Grid *grid, Crop crop);

/* Whether one of them has all of row y of another. */
bool sdr_crops_have_row(const Crops *crops, Crop other, int y);

Grid sdr_crop_grid(const Grid *grid, Crop crop);

/* What a cropped grid has of a plane of the whole. It cannot be filled, copied or extended, as its
 * padding is the rest of the picture. */
static inline Plane crop_plane(const Grid *cropped, const Plane *whole)
{
    return (Plane){whole->data + cropped->top * whole->stride + cropped->left, whole->stride,
                   cropped->width, cropped->height};
}

#endif
