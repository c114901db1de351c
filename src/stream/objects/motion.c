#include "stream/objects/motion.h"

#include <stdlib.h>

/* Levels, over the three channels, that a change of light may well leave unexplained. */
static const float FAINT = 20;
/* A cell has not moved if it was still for this many seconds before the mask covered it. */
static const float RESTED = 1;
static const float STIRRING = 0.05f; /* share of a blob's cells that have to have moved */

Motion sdr_motion_of(const Fitted *in, const Origins *origins, const Blob *blob)
{
    if (sdr_has_arrived(origins, blob))
        return MOTION_PLAIN;
    int cells = 0, moved = 0, sum = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        const float *still = field_row(in->model, FIELD_STILL, run->y);
        const float *covered = field_row(in->model, FIELD_COVERED, run->y);
        const uint8_t *difference = plane_row(&in->background->difference, run->y);
        const uint8_t *luma = plane_row(&in->frame->cells[0], run->y);
        const uint8_t *before = plane_row(&in->model->previous, run->y);
        cells += run->end - run->start;
        for (int x = run->start; x < run->end; x++) {
            moved +=
                (still[x] < covered[x] + RESTED) | (2 * abs(luma[x] - before[x]) > difference[x]);
            sum += difference[x];
        }
    }
    if ((float)moved < STIRRING * (float)cells)
        return MOTION_NONE;
    return (float)sum < FAINT * (float)cells ? MOTION_FAINT : MOTION_PLAIN;
}
