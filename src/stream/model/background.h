/* The background that the model gives for one frame. */
#ifndef SUNDER_STREAM_MODEL_BACKGROUND_H
#define SUNDER_STREAM_MODEL_BACKGROUND_H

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
    float noise; /* standard deviation of this frame's luma, in levels */
} Fitted;

void sdr_background_init(Background *background, const Grid *grid, Arena *arena);

/* Draws the model under its latest coefficients and this local light. */
void sdr_predict(Background *background, const Grid *grid, const Model *model,
                 const LocalLight *local, const Frame *frame);

CellRow sdr_cell_row(const Fitted *in, int y);

#endif
