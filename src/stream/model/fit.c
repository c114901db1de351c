/* The projection step of stochastic robust PCA (Feng, Xu and Yan): the coefficients that explain a
 * frame apart from a sparse error. Reweighting stands in for the error, which the mask finds. */
#include "stream/model/fit.h"

#include <math.h>
#include <string.h>

#include "base/least_squares.h"
#include "base/quantile.h"

enum { ROUNDS = 3 };

/* The unknowns. U and V share a gain, since saturation changes both. */
enum { LUMA_GAIN, CHROMA_GAIN, OFFSETS, WEIGHTS = OFFSETS + CHANNELS };
_Static_assert(WEIGHTS + SUNDER_MAX_RANK <= MAX_UNKNOWNS, "a System holds them");

/* Variances that no sample is trusted beyond, in squared levels. */
static const float LEAST_LUMA_VARIANCE = 4;
static const float LEAST_CHROMA_VARIANCE = 2;
/* The weight left to samples under the last mask, in case it covers everything. */
static const float HIDDEN_PRIOR = 0.02f;
/* The belief in the last coefficients when nothing is visible, in the units of the ridges. */
static const float HOLD = 400;
static const float CLUTTER_SHARE = 0.97f; /* of the residuals, that stay below the clutter */
/* Ridges, in samples' worth: they matter only where the picture leaves an unknown open. */
static const double GAIN_RIDGE = 10, OFFSET_RIDGE = 0.01, WEIGHT_RIDGE = 1;

Fit *sdr_fit_new(const Grid *grid, Arena *arena, int rank)
{
    Fit *fit = sdr_arena_alloc(arena, 1, sizeof *fit);
    void *terms = sdr_arena_alloc(arena, TERM_DIRECTIONS + (size_t)rank, sizeof *fit->terms);
    if (!fit || !terms)
        return NULL;
    fit->terms = terms;
    for (int i = 0; i < SAMPLE_COLUMNS; i++)
        fit->columns[i] = (2 * i + 1) * grid->width / (2 * SAMPLE_COLUMNS);
    for (int i = 0; i < SAMPLE_ROWS; i++)
        fit->rows[i] = (2 * i + 1) * grid->height / (2 * SAMPLE_ROWS);
    for (int c = 0; c < CHANNELS; c++)
        for (int i = 0; i < SAMPLES; i++)
            fit->terms[TERM_OFFSET][c][i] = 1;
    return fit;
}

static void pick(float *restrict out, const float *restrict row, const int *restrict columns)
{
    for (int i = 0; i < SAMPLE_COLUMNS; i++)
        out[i] = row[columns[i]];
}

static void pick_basis(float *out, const Fit *fit, const Model *model, int run, int y)
{
    const int16_t *row = basis_row(model, run, y);
    const float step = 1 / (float)steps_of(run);
    int16_t picked[SAMPLE_COLUMNS];
    for (int i = 0; i < SAMPLE_COLUMNS; i++)
        picked[i] = row[fit->columns[i]];
    for (int i = 0; i < SAMPLE_COLUMNS; i++)
        out[i] = step * (float)picked[i];
}

static void gather_model(Fit *fit, const Dsp *dsp, const Model *model)
{
    for (int row = 0, first = 0; row < SAMPLE_ROWS; row++, first += SAMPLE_COLUMNS) {
        const int y = fit->rows[row];
        for (int c = 0; c < CHANNELS; c++) {
            pick_basis(fit->terms[TERM_GAIN][c] + first, fit, model, c, y);
            for (int k = 0; k < model->rank; k++)
                pick_basis(fit->terms[TERM_DIRECTIONS + k][c] + first, fit, model,
                           direction_run(k, c), y);
        }
        pick(fit->precision[0] + first, field_row(model, FIELD_LUMA_NOISE, y), fit->columns);
        pick(fit->precision[1] + first, field_row(model, FIELD_CHROMA_NOISE, y), fit->columns);
    }
    for (int i = 0; i < SAMPLES; i++) {
        fit->precision[0][i] = 1 / (fit->precision[0][i] + LEAST_LUMA_VARIANCE);
        fit->precision[1][i] = 1 / (fit->precision[1][i] + LEAST_CHROMA_VARIANCE);
    }
    for (int c = 0; c < CHANNELS; c++) {
        dsp->add_scaled(fit->terms[TERM_GAIN][c], fit->terms[TERM_OFFSET][c], -NEUTRAL, SAMPLES);
        for (int k = 0; k < model->rank; k++) {
            const float *direction = fit->terms[TERM_DIRECTIONS + k][c];
            fit->size[k][c] = sqrtf(dsp->dot(direction, direction, SAMPLES) / SAMPLES);
        }
    }
    fit->edits = model->edits;
}

static void pick_bytes(uint8_t *restrict out, const Fit *fit, const Plane *plane)
{
    for (int row = 0; row < SAMPLE_ROWS; row++) {
        const uint8_t *in = plane_row(plane, fit->rows[row]);
        for (int i = 0; i < SAMPLE_COLUMNS; i++)
            *out++ = in[fit->columns[i]];
    }
}

static void gather_frame(Fit *fit, const Dsp *dsp, const Frame *frame, const Plane *hidden)
{
    uint8_t picked[SAMPLES];
    for (int c = 0; c < CHANNELS; c++) {
        pick_bytes(picked, fit, &frame->cells[c]);
        for (int i = 0; i < SAMPLES; i++)
            fit->target[c][i] = (float)(picked[i] - NEUTRAL);
        dsp->add_scaled(fit->target[c], fit->terms[TERM_GAIN][c], -1, SAMPLES);
    }
    pick_bytes(picked, fit, hidden);
    for (int i = 0; i < SAMPLES; i++)
        fit->prior[i] = 1 - (1 - HIDDEN_PRIOR) * (float)(picked[i] & 1);
}

static void find_residuals(Fit *fit, const Dsp *dsp, const Coefficients *light, int rank)
{
    memset(fit->misfit, 0, sizeof fit->misfit);
    for (int c = 0; c < CHANNELS; c++) {
        float *residual = fit->residual[c];
        memcpy(residual, fit->target[c], sizeof(Samples));
        dsp->add_scaled(residual, fit->terms[TERM_GAIN][c], -light->gain[c], SAMPLES);
        dsp->add_scaled(residual, fit->terms[TERM_OFFSET][c], -light->offset[c], SAMPLES);
        for (int k = 0; k < rank; k++)
            dsp->add_scaled(residual, fit->terms[TERM_DIRECTIONS + k][c], -light->weight[k],
                            SAMPLES);
        dsp->multiply(fit->product, residual, residual, SAMPLES);
        dsp->multiply(fit->product, fit->product, fit->precision[c > 0], SAMPLES);
        dsp->add_scaled(fit->misfit, fit->product, 1, SAMPLES);
    }
}

void sdr_fit_sample(Fit *fit, const Dsp *dsp, const Model *model, const Frame *frame,
                    const Plane *hidden, float visible)
{
    fit->visible = visible;
    if (fit->edits != model->edits)
        gather_model(fit, dsp, model);
    gather_frame(fit, dsp, frame, hidden);
    find_residuals(fit, dsp, &model->light, model->rank);
}

/* Rises with the term, which keeps the normal equations in their lower triangle. */
static int unknown(int term, int channel)
{
    if (term == TERM_GAIN)
        return channel ? CHROMA_GAIN : LUMA_GAIN;
    return term == TERM_OFFSET ? OFFSETS + channel : WEIGHTS + term - TERM_DIRECTIONS;
}

/* Some of the values outside the last mask, or of all if that leaves too few. Returns how many. */
static int pick_visible(float *out, const Fit *fit, const float *values)
{
    enum { STEP = 5, FEWEST = SAMPLES / STEP / 12 };
    int count = 0;
    for (int i = 0; i < SAMPLES; i += STEP) {
        out[count] = values[i];
        count += fit->prior[i] == 1;
    }
    if (count < FEWEST)
        for (count = 0; count < SAMPLES / STEP; count++)
            out[count] = values[count * STEP];
    return count;
}

/* Samples are discounted on the scale of the median misfit. After a sudden change that scale is
 * wide, and it narrows as the fit catches up. */
static void reweigh(Fit *fit, const Dsp *dsp)
{
    const int count = pick_visible(fit->product, fit, fit->misfit);
    for (int i = 0; i < count; i++)
        fit->product[i] = sqrtf(fit->product[i]);
    const float sigmas = maxf(1.5f, 2 * sdr_quantile(fit->product, count, 64, 0.5f * fit->visible));
    dsp->discount(fit->robust, fit->prior, fit->misfit, 0.5f / (sigmas * sigmas), SAMPLES);
}

static void hold(System *system, const Coefficients *light, int rank, double belief)
{
    static const double CONTRAST = 50; /* levels that a gain typically multiplies */
    double last[MAX_UNKNOWNS] = {light->gain[0], light->gain[1]};
    for (int c = 0; c < CHANNELS; c++)
        last[OFFSETS + c] = light->offset[c];
    for (int k = 0; k < rank; k++)
        last[WEIGHTS + k] = light->weight[k];
    for (int i = 0; i < system->size; i++) {
        const double weight = i < OFFSETS ? belief * CONTRAST * CONTRAST : belief;
        system->matrix[i][i] += weight;
        system->vector[i] += weight * last[i];
    }
}

static void improve(Fit *fit, const Dsp *dsp, Coefficients *light, int rank)
{
    System system = {.size = WEIGHTS + rank};
    for (int c = 0; c < CHANNELS; c++) {
        dsp->multiply(fit->weight, fit->robust, fit->precision[c > 0], SAMPLES);
        for (int i = 0; i < TERM_DIRECTIONS + rank; i++) {
            dsp->multiply(fit->product, fit->weight, fit->terms[i][c], SAMPLES);
            system.vector[unknown(i, c)] += dsp->dot(fit->product, fit->target[c], SAMPLES);
            for (int j = 0; j <= i; j++)
                system.matrix[unknown(i, c)][unknown(j, c)] +=
                    dsp->dot(fit->product, fit->terms[j][c], SAMPLES);
        }
    }
    for (int i = 0; i < system.size; i++) {
        system.matrix[i][i] *= 1 + 1e-5; /* the sums have only the precision of floats */
        system.matrix[i][i] += i < OFFSETS ? GAIN_RIDGE : i < WEIGHTS ? OFFSET_RIDGE : WEIGHT_RIDGE;
    }
    hold(&system, light, rank, HOLD * (1 - fit->visible) * (1 - fit->visible));
    if (!sdr_solve(&system))
        return;

    for (int c = 0; c < CHANNELS; c++) {
        light->gain[c] = (float)system.vector[unknown(TERM_GAIN, c)];
        light->offset[c] = (float)system.vector[unknown(TERM_OFFSET, c)];
    }
    for (int k = 0; k < rank; k++)
        light->weight[k] = (float)system.vector[WEIGHTS + k];
}

Coefficients sdr_fit_solve(Fit *fit, const Dsp *dsp, const Model *model)
{
    static const float SETTLED = 0.5f; /* levels by which a last round may move the fit */
    Coefficients light = model->light;
    for (int round = 0; round < ROUNDS; round++) {
        const Coefficients before = light;
        reweigh(fit, dsp);
        improve(fit, dsp, &light, model->rank);
        find_residuals(fit, dsp, &light, model->rank);

        float moved = fabsf(light.offset[0] - before.offset[0]) +
                      fabsf(light.gain[0] - before.gain[0]) * NEUTRAL / 2;
        for (int k = 0; k < model->rank; k++)
            moved += fabsf(light.weight[k] - before.weight[k]);
        if (moved < SETTLED)
            break;
    }
    return light;
}

Misfit sdr_fit_misfit(const Fit *fit)
{
    /* A third of a normal distribution lies within 0.43 standard deviations. */
    Samples values;
    const int count = pick_visible(values, fit, fit->residual[0]);
    return (Misfit){sdr_quantile(values, count, 32, fit->visible / 3) / 0.43f,
                    sdr_quantile(values, count, 32, fit->visible * CLUTTER_SHARE)};
}

void sdr_fit_prune(const Fit *fit, Coefficients *light, int rank)
{
    static const float NEGLIGIBLE = 0.4f; /* levels, root mean square */
    for (int c = 0; c < CHANNELS; c++) {
        light->faint[c] = 0;
        for (int k = 0; k < rank; k++)
            if (fabsf(light->weight[k]) * fit->size[k][c] < NEGLIGIBLE)
                light->faint[c] |= 1U << k;
    }
}
