/* What lasts from frame to frame: the low-rank background, and what is known of each cell. */
#ifndef SUNDER_STREAM_MODEL_MODEL_H
#define SUNDER_STREAM_MODEL_MODEL_H

#include <math.h>

#include "stream/image/grid.h"

enum { MATURE_UPDATES = 1000 };
enum { ATTENUATIONS = 12, TINTS = 7, SHADES = ATTENUATIONS * TINTS * TINTS };

/* Recent weighted sums over the cells of each shade, across and then down: their ratio is the share
 * of the texture that survives it. See mask/shadows.h. */
typedef struct Shades {
    float found[2 * SHADES];    /* frame's gradient times the dimmed background's */
    float expected[2 * SHADES]; /* the latter squared */
} Shades;

/* Recent sums over the foreground: their ratio is how much things stand out. See mask/contrast.h.
 */
typedef struct Contrast {
    float squares, sum;
} Contrast;

typedef struct Model {
    int rank;
    int16_t *basis; /* the mean and the directions; see MEAN_STEPS */
    float *fields;  /* see Field */
    ptrdiff_t pitch;
    int16_t *detail; /* the luma within the cells; see DETAIL_BITS */
    unsigned edits;  /* counts changes to the fields, for those who keep samples of them */

    Coefficients light; /* of the latest frame; the next fit starts from them */
    double covariance[SUNDER_MAX_RANK][SUNDER_MAX_RANK]; /* of the directions' recent weights */
    int updates;                                         /* up to MATURE_UPDATES */
    Shades shades;
    Contrast contrast;
    /* Signed, in steps of 2 levels: from the background to the one that was last absorbed over. */
    Plane replaced[CHANNELS];

    /* These are not saved: the next update brings them back. */
    Plane previous; /* the cells' luma at the last update */
    Plane unrest;   /* the most noise in the neighbourhood; see NOISE_STEPS */
    Plane region;   /* the least */
    Plane settled;  /* 255 where foreground would no longer be on the move */
} Model;

static inline const float *field_row(const Model *model, int field, int y)
{
    return model->fields + ((ptrdiff_t)y * FIELDS + field) * model->pitch;
}

static inline float *field_row_out(Model *model, int field, int y)
{
    return model->fields + ((ptrdiff_t)y * FIELDS + field) * model->pitch;
}

/* The runs of a row of the basis are numbered by channel for the mean, and then like this. */
static inline int direction_run(int k, int channel)
{
    return (1 + k) * CHANNELS + channel;
}

static inline int run_count(int rank)
{
    return direction_run(rank, 0);
}

static inline int steps_of(int run)
{
    return run < CHANNELS ? MEAN_STEPS : DIRECTION_STEPS;
}

static inline const int16_t *basis_row(const Model *model, int run, int y)
{
    return model->basis + ((ptrdiff_t)y * run_count(model->rank) + run) * model->pitch;
}

static inline int16_t *basis_row_out(Model *model, int run, int y)
{
    return model->basis + ((ptrdiff_t)y * run_count(model->rank) + run) * model->pitch;
}

static inline void add_to_mean(Model *model, int channel, int x, int y, float levels)
{
    int16_t *mean = basis_row_out(model, channel, y) + x;
    *mean = (int16_t)lrintf(clampf((float)*mean + MEAN_STEPS * levels, INT16_MIN, INT16_MAX));
}

/* Room for a run in floats, with its padding. */
typedef float FloatRow[SUNDER_MAX_SIDE / 2 + ROW_PADDING];

static inline void read_basis(float *out, const Dsp *dsp, const Model *model, int run, int y)
{
    dsp->from_fixed(out, basis_row(model, run, y), steps_of(run), (int)model->pitch);
}

static inline void write_basis(Model *model, const Dsp *dsp, const float *in, int run, int y)
{
    dsp->to_fixed(basis_row_out(model, run, y), in, steps_of(run), (int)model->pitch);
}

/* `y` counts pixels. */
static inline const int16_t *detail_row(const Model *model, int y)
{
    return model->detail + 2 * model->pitch * y;
}

static inline int16_t *detail_row_out(Model *model, int y)
{
    return model->detail + 2 * model->pitch * y;
}

/* The mean shows through the frame's gain. In the dark it is not pushed more than twice as far. */
static inline float uptake(const Model *model, int channel)
{
    return 1 / maxf(1 + model->light.gain[channel], 0.5f);
}

void sdr_model_init(Model *model, const Grid *grid, Arena *arena, int rank);

/* Both are of one grid and rank. */
void sdr_model_copy(Model *to, const Model *from);

/* Starts afresh, with this frame as the background. The shades and the contrast are kept. */
void sdr_model_reset(Model *model, const Grid *grid, const Frame *frame);

/* Starts one cell afresh from the frame, apart from its directions. */
void sdr_reset_cell(Model *model, const Frame *frame, int x, int y);

/* Takes the luma within one cell from the frame. */
void sdr_take_detail(Model *model, const Frame *frame, int x, int y);

/* Replaces a direction with a smooth pattern, from which it can turn to whatever varies. */
void sdr_seed_direction(Model *model, const Grid *grid, int k);

/* Gives a direction that was just replaced this mean square weight and no history. */
void sdr_adopt_direction(Model *model, int k, double variance);

/* The direction that explains least. */
int sdr_weakest_direction(const Model *model);

#endif
