#include "stream/model/subspace.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/quantile.h"
#include "stream/image/blobs.h"

/* The rows of the matrix: luma on a grid, then U and V on every second line of it. */
enum {
    GRID_COLUMNS = 48,
    GRID_ROWS = 32,
    LUMA_ROWS = GRID_COLUMNS * GRID_ROWS,
    ROWS = 2 * LUMA_ROWS
};

/* Relative to the matrix: far below the noise of any camera. */
static const double TOLERANCE = 1e-3;
enum { MOST_ITERATIONS = 60 };

/* A series is kept if it moves WIDESPREAD of the picture by at least LEAST_MOVED levels, root mean
 * square over time, and it leaves out cells that would move more than PEAK times as much. This is
 * the incoherence that the theory asks of a low-rank part: a direction confined to one spot is
 * somebody standing there. A wall that the sun leaves changes many times as much as the ground.
 */
static const float WIDESPREAD = 0.25f;
static const float LEAST_MOVED = 1.5f;
static const float PEAK = 12;
static const float LEAST_UNEVEN = 2.5f; /* levels beyond a gain and an offset; see uneven_only */

/* Levels by which the two models may differ: the online one follows soft shadows, as it should. */
static const float DISAGREE = 18;
enum {
    SPAN = 64,           /* cells that are extended at a time */
    FEWEST_WITNESSES = 5 /* columns that must show a cell, to overrule the online model */
};

SunderStatus sdr_subspace_init(Subspace *subspace, Arena *arena, const char *solver, int columns,
                               bool warm_start)
{
    SunderRpcaSettings settings;
    sunder_rpca_default_settings(&settings, sizeof settings);
    settings.solver = solver;
    settings.precision = SUNDER_RPCA_FLOAT;
    settings.warm_start = warm_start;
    settings.tolerance = TOLERANCE;
    settings.max_iterations = MOST_ITERATIONS;

    const size_t n = (size_t)columns;
    subspace->series = sdr_arena_alloc(arena, n, SUNDER_MAX_RANK * sizeof(float));
    subspace->matrix = sdr_arena_alloc(arena, n, ROWS * sizeof(float));
    subspace->gram = sdr_arena_alloc(arena, n * n, sizeof(float));
    subspace->work = sdr_arena_alloc(arena, ROWS, sizeof(float));
    return sunder_rpca_open(&subspace->rpca, &settings, ROWS, columns);
}

void sdr_subspace_close(Subspace *subspace)
{
    sunder_rpca_close(&subspace->rpca);
}

/* Hidden entries are imputed from the model, as in soft-impute. Left missing, they would shrink a
 * column that hides much towards zero, and that would pass for a change of light. */
static void sample(float *out, const Column *column, const Background *fill)
{
    for (int c = 0; c < CHANNELS; c++) {
        const Plane *plane = &column->frame.cells[c];
        for (int j = c == 2; j < GRID_ROWS; j += c ? 2 : 1) {
            const int y = (2 * j + 1) * plane->height / (2 * GRID_ROWS);
            const uint8_t *row = plane_row(plane, y), *hidden = plane_row(&column->hidden, y);
            const uint8_t *known = plane_row(&fill->cells[c], y);
            for (int i = 0; i < GRID_COLUMNS; i++) {
                const int x = (2 * i + 1) * plane->width / (2 * GRID_COLUMNS);
                *out++ = (float)((hidden[x] ? known : row)[x] - (c ? NEUTRAL : 0));
            }
        }
    }
}

/* A window that is not full repeats its columns, and starts cold. */
static void upload(Subspace *subspace, Window *window, const Background *fill)
{
    const bool warm = subspace->loaded && window->count == window->size;
    for (int i = 0; i < window->size; i++) {
        if (warm && !window->columns[i].fresh)
            continue;
        sample(subspace->work, &window->columns[i % window->count], fill);
        sunder_rpca_set_columns(subspace->rpca, i, 1, subspace->work, ROWS);
        window->columns[i].fresh = false;
    }
    if (!warm)
        sunder_rpca_reset(subspace->rpca);
    subspace->loaded = window->count == window->size;
}

static float typical_move(const float *pattern, float strength)
{
    return sdr_quantile(pattern, LUMA_ROWS, 2 * strength, 1 - WIDESPREAD);
}

/* The same, after a gain and an offset have been taken out of the pattern. */
static float uneven_move(float *pattern, const float *mean, float strength, const Dsp *dsp)
{
    float centred[LUMA_ROWS], level = 0, offset = 0;
    for (int i = 0; i < LUMA_ROWS; i++) {
        level += mean[i] / LUMA_ROWS;
        offset += pattern[i] / LUMA_ROWS;
    }
    for (int i = 0; i < LUMA_ROWS; i++) {
        centred[i] = mean[i] - level;
        pattern[i] -= offset;
    }
    const float gain =
        dsp->dot(pattern, centred, LUMA_ROWS) / (dsp->dot(centred, centred, LUMA_ROWS) + 1);
    dsp->add_scaled(pattern, centred, -gain, LUMA_ROWS);
    return typical_move(pattern, strength);
}

/* The right singular vectors of the low-rank part, less its mean. */
static void find_series(Subspace *subspace, const Dsp *dsp, int n, int rank)
{
    float *low = subspace->matrix, *work = subspace->work, values[SUNDER_MAX_WINDOW];
    sunder_rpca_get_columns(subspace->rpca, SUNDER_RPCA_LOW_RANK, 0, n, low, ROWS);
    memset(work, 0, ROWS * sizeof *work);
    for (int t = 0; t < n; t++)
        dsp->add_scaled(work, low + t * ROWS, 1 / (float)n, ROWS);
    for (int t = 0; t < n; t++)
        dsp->add_scaled(low + t * ROWS, work, -1, ROWS);
    float mean[LUMA_ROWS];
    memcpy(mean, work, sizeof mean);

    cblas_ssyrk(CblasColMajor, CblasUpper, CblasTrans, n, ROWS, 1, low, ROWS, 0, subspace->gram, n);
    if (LAPACKE_ssyev_work(LAPACK_COL_MAJOR, 'V', 'U', n, subspace->gram, n, values, work, ROWS))
        return;
    for (int i = n - 1; i > 0 && subspace->rank < rank; i--) {
        if (!(values[i] >= LEAST_MOVED * LEAST_MOVED * WIDESPREAD * LUMA_ROWS * (float)n))
            break;
        const float *series = subspace->gram + i * n;
        cblas_sgemv(CblasColMajor, CblasNoTrans, ROWS, n, 1, low, ROWS, series, 1, 0, work, 1);
        const float strength = sqrtf(values[i] / LUMA_ROWS);
        const float typical = typical_move(work, strength);
        if (typical < LEAST_MOVED * sqrtf((float)n))
            continue;
        if (subspace->uneven_only &&
            uneven_move(work, mean, strength, dsp) < LEAST_UNEVEN * sqrtf((float)n))
            continue;
        memcpy(subspace->series + subspace->rank * n, series, (size_t)n * sizeof *series);
        subspace->bound[subspace->rank] = PEAK * typical;
        subspace->strength[subspace->rank++] = strength;
    }
}

void sdr_solve_window(Subspace *subspace, Window *window, const Background *fill, const Dsp *dsp,
                      int rank)
{
    subspace->rank = 0;
    if (window->count < 2 || !rank)
        return;
    upload(subspace, window, fill);
    if (sunder_rpca_solve(subspace->rpca) >= 0)
        find_series(subspace, dsp, window->count, rank);
}

typedef struct Extension {
    Model *model;
    const Solved *in;
    int first, rank;    /* the model's directions to write, from the strongest series */
    bool mean;          /* to write it too */
    const Plane *cells; /* to correct */
} Extension;

/* The mean and the weights of the series for up to SPAN cells of one channel. */
typedef struct Span {
    int x, n;
    float fitted[1 + SUNDER_MAX_RANK][SPAN];
} Span;

/* What a cell keeps if no column shows it. The frame's gain and local light are left out, or each
 * solve would add them once more. */
static void keep_level(uint8_t *out, const Span *span, const Model *model, int channel, int y)
{
    float level[SPAN];
    for (int i = 0; i < span->n; i++)
        level[i] = (float)basis_row(model, channel, y)[span->x + i] / MEAN_STEPS;
    for (int k = 0; k < model->rank; k++) {
        const int16_t *direction = basis_row(model, direction_run(k, channel), y) + span->x;
        for (int i = 0; i < span->n; i++)
            level[i] += model->light.weight[k] / DIRECTION_STEPS * (float)direction[i];
    }
    for (int i = 0; i < span->n; i++)
        out[i] = (uint8_t)clampf(level[i] + 0.5f, 0, 255);
}

static void regress(Span *span, const Extension *e, int channel, int y)
{
    const Solved *in = e->in;
    const uint8_t *rows[SUNDER_MAX_WINDOW], *hidden[SUNDER_MAX_WINDOW];
    const History history = {rows, hidden, in->window->count};
    for (int t = 0; t < history.count; t++) {
        rows[t] = plane_row(&in->window->columns[t].frame.cells[channel], y) + span->x;
        hidden[t] = plane_row(&in->window->columns[t].hidden, y) + span->x;
    }
    uint8_t kept[SPAN] = {0}, median[SPAN];
    keep_level(kept, span, e->model, channel, y);
    float *out[1 + SUNDER_MAX_RANK];
    for (int k = 0; k <= e->rank; k++)
        out[k] = span->fitted[k];
    in->grid->dsp.median(median, &history, kept, span->n);
    in->grid->dsp.regress(out, &history, median, in->subspace->series, in->subspace->bound, e->rank,
                          span->n);
}

static void install_row(const Grid *grid, const void *arg, int y)
{
    const Extension *e = arg;
    Span span = {0};
    for (int c = 0; c < CHANNELS; c++)
        for (span.x = 0; span.x < grid->width; span.x += SPAN) {
            span.n = imin(grid->width - span.x, SPAN);
            regress(&span, e, c, y);
            const int n = (span.n + DOT_LANES - 1) & -DOT_LANES;
            if (e->mean)
                grid->dsp.to_fixed(basis_row_out(e->model, c, y) + span.x, span.fitted[0],
                                   MEAN_STEPS, n);
            for (int k = 0; k < e->rank; k++) {
                float *entries = span.fitted[1 + k];
                for (int i = 0; i < n; i++)
                    entries[i] /= e->in->subspace->strength[k];
                grid->dsp.to_fixed(basis_row_out(e->model, direction_run(e->first + k, c), y) +
                                       span.x,
                                   entries, DIRECTION_STEPS, n);
            }
        }
}

static void install(Extension e)
{
    sdr_each_row(e.in->grid, install_row, &e);
    for (int k = 0; k < e.rank; k++) {
        const double strength = e.in->subspace->strength[k];
        sdr_adopt_direction(e.model, e.first + k, strength * strength / e.in->window->count);
    }
    e.model->edits++;
}

/* Series k at the column. */
static float series_at(const Solved *in, int k)
{
    return in->subspace->series[k * in->window->count + (in->column - in->window->columns)];
}

void sdr_install_subspace(Model *model, const Solved *in)
{
    install((Extension){model, in, .rank = in->subspace->rank, .mean = true});
    model->light = (Coefficients){0};
    for (int k = 0; k < in->subspace->rank; k++)
        model->light.weight[k] = in->subspace->strength[k] * series_at(in, k);
}

void sdr_lend_direction(Model *model, const Solved *in)
{
    const int k = sdr_weakest_direction(model);
    install((Extension){model, in, .first = k, .rank = 1});
    model->light.weight[k] = 0;
}

static void correct_span(const Extension *e, Span *span, int y)
{
    const Window *window = e->in->window;
    int witnesses[SPAN] = {0};
    for (int t = 0; t < window->count; t++) {
        const uint8_t *hidden = plane_row(&window->columns[t].hidden, y) + span->x;
        for (int i = 0; i < span->n; i++)
            witnesses[i] += !hidden[i];
    }
    float change[CHANNELS][SPAN] = {0}, size[SPAN] = {0};
    for (int c = 0; c < CHANNELS; c++) {
        const uint8_t *online = plane_row(&e->in->background->cells[c], y) + span->x;
        regress(span, e, c, y);
        for (int k = 0; k < e->rank; k++)
            e->in->grid->dsp.add_scaled(span->fitted[0], span->fitted[1 + k], series_at(e->in, k),
                                        SPAN);
        for (int i = 0; i < span->n; i++) {
            change[c][i] = span->fitted[0][i] - (float)online[i];
            size[i] += fabsf(change[c][i]);
        }
    }
    for (int i = 0; i < span->n; i++)
        for (int c = 0; c < CHANNELS && witnesses[i] >= FEWEST_WITNESSES && size[i] > DISAGREE; c++)
            add_to_mean(e->model, c, span->x + i, y, uptake(e->model, c) * change[c][i]);
}

static void correct_row(const Grid *grid, const void *arg, int y)
{
    const Extension *e = arg;
    Span span = {0};
    for (Run run = {0}; sdr_next_run(&run, plane_row(e->cells, y), grid->width, 255);)
        for (span.x = run.start; span.x < run.end; span.x += SPAN) {
            span.n = imin(run.end - span.x, SPAN);
            correct_span(e, &span, y);
        }
}

void sdr_correct_model(Model *model, const Solved *in, const Plane *cells)
{
    sdr_each_row(in->grid, correct_row,
                 &(Extension){model, in, .rank = in->subspace->rank, .cells = cells});
    model->edits++;
}
