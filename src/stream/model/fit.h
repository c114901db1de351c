/* Fits the model to a frame on a fixed grid of samples, so at the same cost for any size. */
#ifndef SUNDER_STREAM_FIT_H
#define SUNDER_STREAM_FIT_H

#include "stream/image/grid.h"

enum { SAMPLE_COLUMNS = 64, SAMPLE_ROWS = 48, SAMPLES = SAMPLE_COLUMNS * SAMPLE_ROWS };

typedef float Samples[SAMPLES];

typedef struct Fit {
    /* For each channel: what multiplies its gain, its offset, and each direction's weight. */
    Samples (*terms)[CHANNELS];
    float size[SUNDER_MAX_RANK][CHANNELS]; /* root mean square of each direction */
    bool current; /* clear this when the model changes: the terms and the precisions are its */
    Samples target[CHANNELS];   /* frame - mean */
    Samples residual[CHANNELS]; /* frame - fit */
    Samples precision[2];       /* 1 / variance, of luma and of chroma */
    Samples prior;              /* low where the last mask was */
    Samples misfit;             /* squared residuals in variances, over all channels */
    Samples robust, weight, product;
    int columns[SAMPLE_COLUMNS], rows[SAMPLE_ROWS]; /* where the samples are */
} Fit;

enum { TERM_GAIN, TERM_OFFSET, TERM_DIRECTIONS };

Fit *sdr_fit_new(const Scene *scene, Arena *arena);

/* Sets scene->light by reweighted least squares, starting from its last value. */
void sdr_fit(Fit *fit, Scene *scene);

/* Takes the samples and their residuals under scene->light as it stands. */
void sdr_fit_measure(Fit *fit, const Scene *scene);

/* Marks the directions that add next to nothing under scene->light. */
void sdr_fit_prune(const Fit *fit, Scene *scene);

/* The standard deviation of the luma residuals, from those that foreground leaves alone. */
float sdr_fit_noise(const Fit *fit);

#endif
