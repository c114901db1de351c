/* The background that the model gives for one frame. */
#ifndef SUNDER_STREAM_MODEL_BACKGROUND_H
#define SUNDER_STREAM_MODEL_BACKGROUND_H

#include <stdlib.h>

#include "stream/model/local_light.h"

typedef struct Background {
    Plane cells[CHANNELS];
    Plane difference; /* sum over the channels of |frame - background| */
} Background;

/* A frame on the model's grid, beside its background: what the mask and the update are made of. */
typedef struct Fitted {
    const Grid *grid;
    const Model *model;
    const Frame *frame;
    const Background *background;
    Misfit misfit;
    float unit; /* scales every threshold that is in levels; see mask/contrast.h */
} Fitted;

void sdr_background_init(Background *background, const Grid *grid, Arena *arena);

/* Draws the model under its latest coefficients and this local light. */
void sdr_predict(Background *background, const Grid *grid, const Model *model,
                 const LocalLight *local, const Frame *frame);

CellRow sdr_cell_row(const Fitted *in, int y);

/* Whether cell x of row y is far nearer to the background that was replaced than to today's. */
static inline bool shows_replaced(const Model *model, const CellRow *row, int x, int y)
{
    enum { NEARER = 3 }; /* times */
    int apart = 0, total = 0;
    for (int c = 0; c < CHANNELS; c++) {
        const int residual = row->frame[c][x] - row->background[c][x];
        apart += abs(residual - 2 * (int8_t)plane_row(&model->replaced[c], y)[x]);
        total += abs(residual);
    }
    return NEARER * apart < total;
}

#endif
