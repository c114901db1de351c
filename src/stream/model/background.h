/* The background that the model gives for one frame. */
#ifndef SUNDER_STREAM_MODEL_BACKGROUND_H
#define SUNDER_STREAM_MODEL_BACKGROUND_H

#include <stdlib.h>

#include "stream/model/local_light.h"

typedef struct Background {
    Plane cells[CHANNELS];
    Plane bounds[2];  /* of luma and of chroma; see mask/screening.h */
    Plane difference; /* sum over the channels of |frame - background|, from the screening */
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

/* Takes the frame in the marked cells, as the model has just done. */
void sdr_repaint(Background *background, const Frame *frame, const Plane *cells);

/* A row of the model, for a grid that may be a crop. */
static inline const float *fitted_field(const Fitted *in, Field field, int y)
{
    return field_row(in->model, (int)field, in->grid->top + y) + in->grid->left;
}

static inline CellRow cell_row(const Fitted *in, int y)
{
    const Plane *frame = in->frame->cells, *back = in->background->cells;
    const ptrdiff_t stride = frame->stride, at = y * stride;
    const bool last = y == in->grid->height - 1;
    return (CellRow){
        .frame = {frame[0].data + at, frame[1].data + at, frame[2].data + at},
        .background = {back[0].data + at, back[1].data + at, back[2].data + at},
        .above = y > 0 ? -stride : 0,
        .below = last ? 0 : stride,
        .fields = fitted_field(in, 0, y),
        .basis = basis_row(in->model, 0, in->grid->top + y) + in->grid->left,
        .pitch = in->model->pitch,
        .rank = in->model->rank,
        .n = in->grid->width,
    };
}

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
