/* Fits the model to a frame on a fixed grid of samples, so at the same cost for any size. */
#ifndef SUNDER_STREAM_MODEL_FIT_H
#define SUNDER_STREAM_MODEL_FIT_H

#include "stream/model/model.h"

enum { SAMPLE_COLUMNS = 64, SAMPLE_ROWS = 48, SAMPLES = SAMPLE_COLUMNS * SAMPLE_ROWS };

typedef float Samples[SAMPLES];

typedef struct Fit {
    /* For each channel: what multiplies its gain, its offset, and each direction's weight. */
    Samples (*terms)[CHANNELS];
    float size[SUNDER_MAX_RANK][CHANNELS]; /* root mean square of each direction */
    unsigned edits; /* of the model, when the terms and the precisions were taken from it */
    float visible;  /* share of the background that the frame shows */
    Samples target[CHANNELS];   /* frame - mean */
    Samples residual[CHANNELS]; /* frame - fit */
    Samples precision[2];       /* 1 / variance, of luma and of chroma */
    Samples prior;              /* low where the last mask was */
    Samples misfit;             /* squared residuals in variances, over all channels */
    Samples robust, weight, product;
    int columns[SAMPLE_COLUMNS], rows[SAMPLE_ROWS]; /* where the samples are */
} Fit;

enum { TERM_GAIN, TERM_OFFSET, TERM_DIRECTIONS };

Fit *sdr_fit_new(const Grid *grid, Arena *arena, int rank);

/* Takes the samples, and their residuals under the model's coefficients as they stand. Those under
 * `hidden` count for little. The less is `visible`, 0..1, the more the fit keeps to the best
 * samples and to its last answer. */
void sdr_fit_sample(Fit *fit, const Dsp *dsp, const Model *model, const Frame *frame,
                    const Plane *hidden, float visible);

/* Improves those coefficients by reweighted least squares. */
Coefficients sdr_fit_solve(Fit *fit, const Dsp *dsp, const Model *model);

/* Marks the directions that add next to nothing. */
void sdr_fit_prune(const Fit *fit, Coefficients *light, int rank);

/* The luma residuals that foreground leaves alone, in levels. */
typedef struct Misfit {
    float noise;   /* their standard deviation, judged by the smallest */
    float clutter; /* what nearly all stay below: leaves and waves raise this */
} Misfit;

Misfit sdr_fit_misfit(const Fit *fit);

#endif
