/* Local light: a smooth field of gains for what the model's directions have not met yet, such as a
 * cloud or a lamp. */
#ifndef SUNDER_STREAM_GLOW_H
#define SUNDER_STREAM_GLOW_H

#include "stream/model/fit.h"

enum { PATCH = 4, GLOW_COLUMNS = SAMPLE_COLUMNS / PATCH, GLOW_ROWS = SAMPLE_ROWS / PATCH };

typedef struct Glow {
    float *rows[GLOW_ROWS]; /* gains, interpolated across the cells of a row */
    float strength;         /* root mean square of what the field adds, in levels */
} Glow;

void sdr_glow_init(Glow *glow, const Scene *scene, Arena *arena);

/* Sets every gain to 1. */
void sdr_glow_clear(Glow *glow, const Scene *scene);

/* Fits the field to the luma residuals, and takes it out of them. */
void sdr_glow_fit(Glow *glow, const Scene *scene, Fit *fit);

/* Writes the scene's background, under this field, and its difference from the frame. */
void sdr_predict(const Scene *scene, const Glow *glow);

#endif
