/* The basis step of stochastic robust PCA (Feng, Xu and Yan), as recursive least squares with
 * forgetting. With A the running mean of c c' over the weights c, the basis moves by
 * residual (A^-1 c)', which needs no second accumulator of the basis's size. */
#include "stream/model/update.h"

#include <math.h>
#include <string.h>

#include "base/least_squares.h"

/* Time constants, in seconds. */
static const float MEAN_TIME = 2.5f;
static const float NOISE_TIME = 12;
static const float DIRECTION_TIME = 8;
static const float REBASE_TIME = 6;
static const float JITTER_TIME = 5;

/* Frames closer than this teach little that is new, so the ones between are skipped. */
static const float UPDATE_INTERVAL = 0.19f; /* seconds */
/* The same once the scene has been calm for the second number of seconds. */
static const float CALM_INTERVAL = 0.59f;
static const float CALM_TIME = 0.5f;
/* At low frame rates a frame counts as no more than this, so that averages still have many. */
static const float LONGEST_STEP = 0.25f; /* seconds */

/* Foreground has settled when it has not changed, or not left, for this many seconds. */
static const float STILL_TIME = 0.15f;
static const float COVERED_TIME = 2;
static const float STILL_CHANGE = 8; /* levels of change that end stillness, beside the noise */

/* Jitter is a floor under the noise that a wrong mask cannot hold down. */
static const float JITTER_NOISE = 1;
static const float JITTER_HASTE = 8; /* over the count of updates: its rate at the start */

/* A background that is absorbed over is worth remembering if it was seen for this many seconds.
 * The new one counts as seen for no longer than the second figure. */
static const float KEEP_SEEN = 2;
static const float ABSORBED_SEEN = 1;
enum { KEEP_LEVELS = 8 }; /* of difference, below which there is nothing to remember */

/* Directions have a root mean square of 1, so weights are in levels. Smaller ones are noise. */
static const double FAINT_WEIGHT = 0.5;

/* In updates. The detail and the noise change slowly, once a model has had its first ones. */
enum { EAGER_UPDATES = 25, BALANCE_EVERY = 16, DETAIL_TURNS = 2, POOL_EVERY = 3 };

bool sdr_may_rest(const Updater *updater)
{
    return updater->calm > CALM_TIME;
}

bool sdr_update_due(const Updater *updater, const Model *model, float seconds)
{
    return updater->since + seconds >= (sdr_may_rest(updater) ? CALM_INTERVAL : UPDATE_INTERVAL) ||
           model->updates < EAGER_UPDATES || updater->hurry;
}

/* Direction k becomes the sum over j <= k of mix[k][j] times direction j. */
typedef struct Mixing {
    Model *model;
    float mix[SUNDER_MAX_RANK][SUNDER_MAX_RANK];
} Mixing;

static void mix_row(const Grid *grid, const void *arg, int y)
{
    const Mixing *mixing = arg;
    Model *model = mixing->model;
    const int n = (int)model->pitch;
    _Alignas(64) FloatRow sum, term;
    for (int c = 0; c < CHANNELS; c++)
        for (int k = model->rank - 1; k >= 0; k--) {
            memset(sum, 0, (size_t)n * sizeof *sum);
            for (int j = 0; j <= k; j++) {
                read_basis(term, &grid->dsp, model, direction_run(j, c), y);
                grid->dsp.add_scaled(sum, term, mixing->mix[k][j], n);
            }
            write_basis(model, &grid->dsp, sum, direction_run(k, c), y);
        }
}

/* Makes the directions orthonormal again, judged on the samples, and keeps what they explain. */
static void balance(Model *model, const Grid *grid, const Fit *fit)
{
    /* The squared length that is left to a direction that repeats others. */
    static const double COLLAPSED = 1e-3;
    const int rank = model->rank;
    double factor[SUNDER_MAX_RANK][SUNDER_MAX_RANK] = {0}; /* Cholesky's, of their Gram matrix */
    Mixing inverse = {.model = model};
    for (int k = 0; k < rank; k++) {
        for (int j = 0; j <= k; j++) {
            double sum = 0;
            for (int c = 0; c < CHANNELS; c++)
                sum += grid->dsp.dot(fit->terms[TERM_DIRECTIONS + k][c],
                                     fit->terms[TERM_DIRECTIONS + j][c], SAMPLES) /
                       SAMPLES;
            for (int i = 0; i < j; i++)
                sum -= factor[k][i] * factor[j][i];
            if (j == k && !(sum > COLLAPSED)) {
                sdr_seed_direction(model, grid, k);
                return;
            }
            factor[k][j] = j == k ? sqrt(sum) : sum / factor[j][j];
        }
        for (int j = 0; j <= k; j++) {
            double sum = j == k;
            for (int i = j; i < k; i++)
                sum -= factor[k][i] * inverse.mix[i][j];
            inverse.mix[k][j] = (float)(sum / factor[k][k]);
        }
    }
    sdr_each_row(grid, mix_row, &inverse);

    /* The weights c become F'c, and their covariance F'AF. Going up, each sum reads old entries. */
    for (int k = 0; k < rank; k++) {
        double weight = 0;
        for (int i = k; i < rank; i++)
            weight += factor[i][k] * model->light.weight[i];
        model->light.weight[k] = (float)weight;
        for (int j = 0; j < rank; j++) {
            double sum = 0;
            for (int a = k; a < rank; a++)
                for (int b = j; b < rank; b++)
                    sum += factor[a][k] * model->covariance[a][b] * factor[b][j];
            model->covariance[k][j] = sum;
        }
    }
}

static void plan_directions(Model *model, const Updater *updater, Update *update)
{
    const double rate = update->step / DIRECTION_TIME;
    const float *weight = model->light.weight;
    System system = {.size = model->rank};
    for (int k = 0; k < model->rank; k++) {
        for (int j = 0; j < model->rank; j++) {
            double *entry = &model->covariance[k][j];
            *entry += rate * ((double)weight[k] * weight[j] - *entry);
            system.matrix[k][j] = *entry + (j == k ? FAINT_WEIGHT * FAINT_WEIGHT : 0);
        }
        system.vector[k] = rate * weight[k];
    }
    if (model->rank && !updater->noise_only && sdr_solve(&system))
        for (int k = 0; k < model->rank; k++)
            update->direction[k] = sdr_may_rest(updater) && fabsf(weight[k]) < FAINT_WEIGHT
                                       ? 0
                                       : (float)system.vector[k];
}

typedef struct Updating {
    Model *model;
    Plane *noise;
    const Fitted *in;
    const Labels *labels;
    Update update;
    unsigned turns; /* updates over which the rows take turns to learn their detail */
} Updating;

static void update_row(const Grid *grid, const void *arg, int y)
{
    const Updating *u = arg;
    const CellRow row = cell_row(u->in, y);
    float rate[SUNDER_MAX_SIDE / 2];
    memset(rate + ((grid->width - 1) & -DOT_LANES), 0, DOT_LANES * sizeof *rate);
    const UpdateRow flags = {
        .evidence = plane_row(u->labels->evidence, y),
        .mask = plane_row(u->labels->foreground, y),
        .hidden = plane_row(u->labels->hidden, y),
        .absorb = plane_row(u->labels->absorb, y),
        .region = plane_row(&u->model->region, y),
        .previous = plane_row_out(&u->model->previous, y),
        .settled = plane_row_out(&u->model->settled, y),
        .noise = plane_row_out(u->noise, y),
        .rate = rate,
    };
    grid->dsp.learn(field_row_out(u->model, 0, y), basis_row_out(u->model, 0, y), &row, &u->update,
                    &flags);
    if (!u->in->frame->luma.data || ((unsigned)y + u->model->edits) % u->turns)
        return;
    for (int line = 2 * y; line < 2 * y + 2; line++)
        grid->dsp.learn_detail(detail_row_out(u->model, line), plane_row(&u->in->frame->luma, line),
                               row.frame[0], rate, grid->width);
}

static Update plan(Model *model, const Updater *updater, const Fitted *in, bool surveyed,
                   Stages stages)
{
    const float step = clampf(updater->since, 1e-3f, LONGEST_STEP);
    Update update = {
        .seconds = surveyed ? 0 : updater->since,
        .step = step,
        .mean_time = MEAN_TIME,
        .noise_time = NOISE_TIME,
        .jitter_rate = maxf(step / JITTER_TIME, JITTER_HASTE / (float)(model->updates + 2)),
        .jitter_noise = !surveyed && stage_on(stages, STAGE_JITTER) ? JITTER_NOISE : 0,
        .still_change = maxf(STILL_CHANGE * in->unit, 3 * in->misfit.noise),
        .unit = in->unit,
        .still_time = STILL_TIME,
        .covered_time = COVERED_TIME,
    };
    if (!updater->noise_only) {
        update.rebase = surveyed ? 0 : step / REBASE_TIME;
        for (int c = 0; c < CHANNELS; c++)
            update.uptake[c] = uptake(model, c);
    }
    plan_directions(model, updater, &update);
    return update;
}

static void pool_noise(Model *model, const Grid *grid, Plane *noise, Plane *blurred)
{
    sdr_filter(grid, grid->dsp.blur, blurred, noise, 2 * grid->reach);
    sdr_filter(grid, grid->dsp.dilate, &model->unrest, blurred, 2 * grid->reach);
    sdr_filter(grid, grid->dsp.erode, noise, blurred, MAX_RADIUS);
    sdr_filter(grid, grid->dsp.erode, &model->region, noise, 2);
}

void sdr_update(Model *model, Updater *updater, const Fitted *in, const Labels *labels,
                const Fit *fit, Stages stages, Scratch *scratch)
{
    const Grid *grid = in->grid;
    Plane *noise = &scratch->planes[0];
    model->updates = imin(model->updates + 1, MATURE_UPDATES);
    const bool eager = model->updates <= EAGER_UPDATES || updater->hurry || labels->surveyed;
    const Update update = plan(model, updater, in, labels->surveyed, stages);
    sdr_each_row(grid, update_row,
                 &(Updating){model, noise, in, labels, update, eager ? 1 : DETAIL_TURNS});
    if (eager || --updater->until_pooled <= 0) {
        pool_noise(model, grid, noise, &scratch->planes[1]);
        updater->until_pooled = POOL_EVERY;
    }
    bool turned = false;
    for (int k = 0; k < model->rank; k++)
        turned |= update.direction[k] != 0;
    if (turned && ++updater->unbalanced >= BALANCE_EVERY) {
        balance(model, grid, fit);
        updater->unbalanced = 0;
    }
    updater->hurry = imax(updater->hurry - 1, 0);
    updater->since = 0;
    model->edits++;
}

typedef struct Absorbing {
    Model *model;
    const Fitted *in;
    const Plane *cells;
} Absorbing;

/* What a cell remembers stays as it is if the background that now goes is young, or hardly differs,
 * or gives way to just that. */
static void absorb_cell(Model *model, const CellRow *row, int x, int y)
{
    float *seen = field_row_out(model, FIELD_SEEN, y) + x;
    int residual[CHANNELS], size = 0, remembered = 0;
    for (int c = 0; c < CHANNELS; c++) {
        residual[c] = row->frame[c][x] - row->background[c][x];
        size += abs(residual[c]);
        remembered |= plane_row(&model->replaced[c], y)[x];
    }
    const bool anew = *seen > KEEP_SEEN && size > KEEP_LEVELS && !shows_replaced(model, row, x, y);
    for (int c = 0; c < CHANNELS; c++) {
        uint8_t *replaced = plane_row_out(&model->replaced[c], y) + x;
        if (anew || remembered)
            *replaced = (uint8_t)iclamp((anew ? 0 : (int8_t)*replaced) - residual[c] / 2, INT8_MIN,
                                        INT8_MAX);
        add_to_mean(model, c, x, y, uptake(model, c) * (float)residual[c]);
    }
    *seen = minf(*seen, ABSORBED_SEEN);
    field_row_out(model, FIELD_COVERED, y)[x] = 0;
}

static void absorb_row(const Grid *grid, const void *arg, int y)
{
    const Absorbing *a = arg;
    const CellRow row = cell_row(a->in, y);
    for (Run run = {0}; sdr_next_run(&run, plane_row(a->cells, y), grid->width, 255);)
        for (int x = run.start; x < run.end; x++) {
            absorb_cell(a->model, &row, x, y);
            sdr_take_detail(a->model, a->in->frame, x, y);
        }
}

/* This counts as no edit: the fit discounts a few stale samples until the next update. */
void sdr_absorb(Model *model, const Fitted *in, const Plane *cells)
{
    sdr_each_row(in->grid, absorb_row, &(Absorbing){model, in, cells});
}

int sdr_directions_in_use(const Model *model)
{
    int count = 0;
    for (int k = 0; k < model->rank; k++)
        count += model->covariance[k][k] > FAINT_WEIGHT * FAINT_WEIGHT;
    return count;
}
