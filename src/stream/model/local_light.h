/* Local light: a smooth field of gains for what the model's directions have not met yet, such as a
 * cloud or a lamp. */
#ifndef SUNDER_STREAM_MODEL_LOCAL_LIGHT_H
#define SUNDER_STREAM_MODEL_LOCAL_LIGHT_H

#include "stream/model/fit.h"

enum { PATCH = 4, PATCH_COLUMNS = SAMPLE_COLUMNS / PATCH, PATCH_ROWS = SAMPLE_ROWS / PATCH };

typedef struct LocalLight {
    float *rows[PATCH_ROWS]; /* gains, interpolated across the cells of a row */
    float strength;          /* root mean square of what the field adds, in levels */
} LocalLight;

void sdr_local_light_init(LocalLight *local, Arena *arena, const Model *model);

/* Sets every gain to 1. */
void sdr_local_light_clear(LocalLight *local, const Grid *grid);

/* Fits the field to the luma residuals, and takes it out of them. */
void sdr_fit_local_light(LocalLight *local, const Grid *grid, Fit *fit);

/* The rows of gains above and below row y of the cells. Returns the share of the second. */
float sdr_local_gains(const float *rows[2], const LocalLight *local, const Grid *grid, int y);

#endif
