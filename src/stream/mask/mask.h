/* What the mask's stages make of one frame, on the model's grid. */
#ifndef SUNDER_STREAM_MASK_MASK_H
#define SUNDER_STREAM_MASK_MASK_H

#include "stream/core/stages.h"
#include "stream/image/crops.h"
#include "stream/image/scratch.h"
#include "stream/model/background.h"

/* Each cell for itself. */
typedef struct Evidence {
    Plane score;  /* above NEUTRAL for foreground */
    Plane margin; /* the luma tolerance */
} Evidence;

/* Planes of flags, 0 or 255, here and below. */
typedef struct Mask {
    Plane cells;
    Plane voted;    /* those of the cells that their neighbours bore out */
    int *calm_rows; /* for each row, how many away the nearest evidence for foreground is */

    /* From the tests on blobs onwards. */
    Blobs blobs;               /* of `cells` */
    int tested_area, lit_area; /* cells of the blobs that passed, and of those dropped as light */
} Mask;

/* Cells that the model is to learn at once. */
typedef struct Ghosts {
    Plane cells;
    bool any;
} Ghosts;

/* The mean of one of the cells' clocks, each counted up to `most`, over the middles of the runs. */
static inline float mean_clock(const Model *model, const Blob *blob, Field field, float most)
{
    float sum = 0;
    for (const Run *run = blob->runs; run; run = run->next)
        sum += (float)(run->end - run->start) *
               minf(field_row(model, (int)field, run->y)[(run->start + run->end) / 2], most);
    return sum / (float)blob->area;
}

#endif
