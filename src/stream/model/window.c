#include "stream/model/window.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/quantile.h"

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
 * somebody standing there.
 */
static const float WIDESPREAD = 0.25f;
static const float LEAST_MOVED = 1.5f;
static const float PEAK = 6;

SunderStatus sdr_window_init(Window *window, const Grid *grid, Arena *arena, const char *solver,
                             int size, bool warm_start)
{
    SunderRpcaSettings settings;
    sunder_rpca_default_settings(&settings, sizeof settings);
    settings.solver = solver;
    settings.precision = SUNDER_RPCA_FLOAT;
    settings.warm_start = warm_start;
    settings.tolerance = TOLERANCE;
    settings.max_iterations = MOST_ITERATIONS;

    const size_t columns = (size_t)size;
    window->size = size;
    window->series = sdr_arena_alloc(arena, columns, SUNDER_MAX_RANK * sizeof(float));
    window->matrix = sdr_arena_alloc(arena, columns, ROWS * sizeof(float));
    window->gram = sdr_arena_alloc(arena, columns * columns, sizeof(float));
    window->work = sdr_arena_alloc(arena, ROWS, sizeof(float));
    window->frames = sdr_frames_new(arena, size, grid->width, grid->height);
    return sunder_rpca_open(&window->rpca, &settings, ROWS, size);
}

void sdr_window_close(Window *window)
{
    sunder_rpca_close(&window->rpca);
}

void sdr_window_clear(Window *window)
{
    window->count = window->rank = 0;
    window->loaded = false;
}

static int choose_place(const Window *window)
{
    int best = 0;
    for (int i = 1; i < window->size; i++) {
        const Column *a = &window->columns[i], *b = &window->columns[best];
        const bool a_spent = a->passing && !a->fresh, b_spent = b->passing && !b->fresh;
        if (a_spent != b_spent ? a_spent : a->number < b->number)
            best = i;
    }
    return best;
}

int sdr_window_add(Window *window, const Frame *frame, int flags)
{
    const int place = window->count < window->size ? window->count++ : choose_place(window);
    if (flags & WITH_PIXELS)
        sdr_plane_copy(&window->frames[place].luma, &frame->luma);
    for (int c = 0; c < CHANNELS; c++)
        sdr_plane_copy(&window->frames[place].cells[c], &frame->cells[c]);
    window->columns[place] = (Column){window->added++, flags & PASSING, true};
    return place;
}

void sdr_window_thin(Window *window)
{
    const int kept = (window->count + 1) / 2;
    for (int i = 1; i < kept; i++) {
        const Frame spare = window->frames[i];
        window->frames[i] = window->frames[2 * i];
        window->frames[2 * i] = spare;
    }
    window->count = kept;
}

static void sample(float *column, const Frame *frame)
{
    for (int c = 0; c < CHANNELS; c++) {
        const Plane *plane = &frame->cells[c];
        for (int j = c == 2; j < GRID_ROWS; j += c ? 2 : 1) {
            const uint8_t *row = plane_row(plane, (2 * j + 1) * plane->height / (2 * GRID_ROWS));
            for (int i = 0; i < GRID_COLUMNS; i++) {
                const int x = (2 * i + 1) * plane->width / (2 * GRID_COLUMNS);
                *column++ = (float)(row[x] - (c ? NEUTRAL : 0));
            }
        }
    }
}

/* A window that is not full repeats its frames, and starts cold. */
static void upload(Window *window)
{
    for (int i = 0; i < window->size; i++) {
        if (window->loaded && !window->columns[i].fresh)
            continue;
        sample(window->work, &window->frames[i % window->count]);
        sunder_rpca_set_columns(window->rpca, i, 1, window->work, ROWS);
        window->columns[i].fresh = false;
    }
    if (!window->loaded)
        sunder_rpca_reset(window->rpca);
    window->loaded = window->count == window->size;
}

/* The right singular vectors of the low-rank part, less its mean. */
static void find_series(Window *window, const Dsp *dsp, int rank)
{
    const int n = window->count;
    float *low = window->matrix, *work = window->work, values[SUNDER_MAX_WINDOW];
    sunder_rpca_get_columns(window->rpca, SUNDER_RPCA_LOW_RANK, 0, n, low, ROWS);
    memset(work, 0, ROWS * sizeof *work);
    for (int t = 0; t < n; t++)
        dsp->add_scaled(work, low + t * ROWS, 1 / (float)n, ROWS);
    for (int t = 0; t < n; t++)
        dsp->add_scaled(low + t * ROWS, work, -1, ROWS);

    cblas_ssyrk(CblasColMajor, CblasUpper, CblasTrans, n, ROWS, 1, low, ROWS, 0, window->gram, n);
    if (LAPACKE_ssyev_work(LAPACK_COL_MAJOR, 'V', 'U', n, window->gram, n, values, work, ROWS))
        return;
    for (int i = n - 1; i > 0 && window->rank < rank; i--) {
        if (!(values[i] >= LEAST_MOVED * LEAST_MOVED * WIDESPREAD * LUMA_ROWS * (float)n))
            break;
        const float *series = window->gram + i * n;
        cblas_sgemv(CblasColMajor, CblasNoTrans, ROWS, n, 1, low, ROWS, series, 1, 0, work, 1);
        const float strength = sqrtf(values[i] / LUMA_ROWS);
        const float typical = sdr_quantile(work, LUMA_ROWS, 2 * strength, 1 - WIDESPREAD);
        if (typical < LEAST_MOVED * sqrtf((float)n))
            continue;
        memcpy(window->series + window->rank * n, series, (size_t)n * sizeof *series);
        window->bound[window->rank] = PEAK * typical;
        window->strength[window->rank++] = strength;
    }
}

void sdr_window_solve(Window *window, const Dsp *dsp, int rank)
{
    window->rank = 0;
    if (window->count < 2 || !rank)
        return;
    upload(window);
    if (sunder_rpca_solve(window->rpca) >= 0)
        find_series(window, dsp, rank);
}

/* Row y of a channel in every frame; channel -1 is the luma's pixels. */
static void gather_rows(const uint8_t **rows, const Window *window, int channel, int y)
{
    for (int t = 0; t < window->count; t++) {
        const Frame *frame = &window->frames[t];
        rows[t] = plane_row(channel < 0 ? &frame->luma : &frame->cells[channel], y);
    }
}

typedef struct Extension {
    const Window *window;
    Frame *median;
    Model *model;
    int first, rank; /* the model's directions to write */
    bool mean;
} Extension;

static void median_row(const Grid *grid, const void *arg, int y)
{
    const Extension *e = arg;
    const uint8_t *rows[SUNDER_MAX_WINDOW];
    for (int line = 2 * y; line < 2 * y + 2; line++) {
        gather_rows(rows, e->window, -1, line);
        grid->dsp.median(plane_row_out(&e->median->luma, line), rows, e->window->count,
                         2 * grid->width);
    }
    sdr_frame_average(&grid->dsp, e->median, y);
    for (int c = 1; c < CHANNELS; c++) {
        gather_rows(rows, e->window, c, y);
        grid->dsp.median(plane_row_out(&e->median->cells[c], y), rows, e->window->count,
                         grid->width);
    }
}

void sdr_window_median(Frame *median, const Grid *grid, const Window *window)
{
    sdr_each_row(grid, median_row, &(Extension){.window = window, .median = median});
}

static void extend_cells(const Grid *grid, const void *arg, int y)
{
    const Extension *e = arg;
    const Window *window = e->window;
    for (int c = 0; c < CHANNELS; c++) {
        const uint8_t *rows[SUNDER_MAX_WINDOW];
        uint8_t median[SUNDER_MAX_SIDE / 2];
        float unused[SUNDER_MAX_SIDE / 2];
        float *out[1 + SUNDER_MAX_RANK] = {e->mean ? field_row_out(e->model, FIELD_MEAN + c, y)
                                                   : unused};
        for (int k = 0; k < e->rank; k++)
            out[1 + k] = field_row_out(e->model, direction_field(e->first + k, c), y);
        gather_rows(rows, window, c, y);
        grid->dsp.median(median, rows, window->count, grid->width);
        grid->dsp.regress(out, rows, median, window->series, window->bound, e->rank, window->count,
                          grid->width);
        for (int k = 0; k < e->rank; k++) {
            float *entries = field_row_out(e->model, direction_field(e->first + k, c), y);
            const float scale = 1 / window->strength[k];
            for (int x = 0; x < grid->width; x++)
                entries[x] *= scale;
        }
    }
}

void sdr_window_install(Model *model, const Grid *grid, const Window *window)
{
    sdr_each_row(
        grid, extend_cells,
        &(Extension){.window = window, .model = model, .rank = window->rank, .mean = true});
    model->edits++;
}

void sdr_window_lend(Model *model, const Grid *grid, const Window *window, int k)
{
    sdr_each_row(grid, extend_cells,
                 &(Extension){.window = window, .model = model, .first = k, .rank = 1});
    model->edits++;
}

Coefficients sdr_window_coefficients(const Window *window, int place)
{
    Coefficients light = {0};
    for (int k = 0; k < window->rank; k++)
        light.weight[k] = window->strength[k] * window->series[k * window->count + place];
    return light;
}
