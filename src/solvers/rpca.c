/* The handle of rpca.h: its memory, and what goes in and out. */
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "solvers/common/duality.h"
#include "solvers/handle.h"
#include "solvers/registry.h"
#include "solvers/settings.h"

static void lay_out_groups(Groups *groups, Layout *layout, const SunderRpcaSettings *settings,
                           int rows, int columns)
{
    /* Columns and rows are tiles of the matrix too. */
    const bool tiles = settings->groups == SUNDER_RPCA_BY_TILES;
    const bool by_rows = settings->groups == SUNDER_RPCA_BY_ROWS;
    const int width = tiles ? settings->tile_width : by_rows ? columns : 1;
    const int height = tiles ? settings->tile_height : by_rows ? 1 : rows;
    const bool frames = tiles && settings->frame_width;
    const int line = frames ? settings->frame_width : 1, tiles_in_line = (line - 1) / width + 1;
    groups->span = frames ? 1 : width;
    groups->across = ((rows / line - 1) / height + 1) * tiles_in_line;
    groups->count = (size_t)groups->across * (size_t)((columns - 1) / groups->span + 1);
    groups->norms = sdr_take(layout, groups->count, sizeof(double));
    groups->of_row = sdr_take(layout, (size_t)rows, sizeof(int));
    for (int i = 0; groups->of_row && i < rows; i++)
        groups->of_row[i] = i / line / height * tiles_in_line + i % line / width;
}

static void lay_out(SunderRpca *rpca, Layout *layout, int rows, int columns)
{
    Problem *p = &rpca->problem;
    const SunderRpcaSettings *settings = &rpca->settings;
    sdr_engine_init(&p->engine, layout, settings->precision == SUNDER_RPCA_FLOAT,
                    imin(rows, columns), settings->threads);
    p->M = sdr_take_matrix(layout, &p->engine, rows, columns);
    p->L = sdr_take_matrix(layout, &p->engine, rows, columns);
    p->S = sdr_take_matrix(layout, &p->engine, rows, columns);
    const int more = p->solver->more_matrices ? p->solver->more_matrices(settings) : 0;
    for (int i = 0; i < p->solver->matrices + more; i++)
        p->work[i] = sdr_take_matrix(layout, &p->engine, rows, columns);
    const int side = imin(rows, columns), pairs = p->solver->factors;
    const int bound = settings->rank > 0 ? imin(settings->rank, side) : highest_searched_rank(side);
    const int rank = p->solver->gap ? side : bound; /* a convex solver has no bound */
    p->factor_memory[0] = sdr_take_matrix(layout, &p->engine, rows, pairs * rank);
    p->factor_memory[1] = sdr_take_matrix(layout, &p->engine, columns, pairs * rank);
    p->factor_memory[2] = sdr_take_matrix(layout, &p->engine, side, pairs ? 2 * side : 0);
    p->lines = sdr_take(layout, 2 * ((size_t)rows + (size_t)columns), sizeof(double));
    /* A smoothing below a tight tolerance is a threshold that the Gram matrix cannot resolve. */
    const bool smoothed = more && p->solver->more_matrices == sdr_witness_matrices;
    sdr_svd_init(&p->svd, layout, &p->engine, rows, columns,
                 smoothed && !settings->svd && settings->noise <= 0 && settings->mu == 0
                     ? SUNDER_RPCA_SVD_DENSE
                     : settings->svd);
    p->sample = sdr_take(layout, SAMPLE_SIZE, sizeof(double));
    p->fresh = rpca->fresh = sdr_take(layout, (size_t)columns, 1);
    lay_out_groups(&p->groups, layout, settings, rows, columns);
    p->penalty =
        settings->groups && p->solver->info.features & SUNDER_RPCA_GROUPS ? &p->groups : NULL;
    p->outlying = sdr_take(layout, p->groups.count, 1);
    p->sensing.given = sdr_take_matrix(layout, &p->engine, settings->measurements, 1);
    p->sensing.b = sdr_take_matrix(layout, &p->engine, settings->measurements, 1);
    p->sensing.scratch = sdr_take_matrix(layout, &p->engine, settings->measurements, 1);
    rpca->gross.shifts = sdr_take(layout, entries(p->M), sizeof(uint16_t));
    rpca->gross.cap = INFINITY;
    rpca->missing = sdr_take(layout, (size_t)rows, (size_t)columns);
    p->unit = p->sensing.gain = p->sensing.lipschitz = 1;
}

static SunderStatus plan(SunderRpca *rpca, const SunderRpcaSettings *settings, int rows,
                         int columns, uint64_t *bytes)
{
    const SunderStatus status = sdr_read_settings(&rpca->settings, settings, rows, columns);
    if (status < 0)
        return status;
    rpca->problem.solver = sdr_find_solver(rpca->settings.solver);
    Layout layout = {0};
    lay_out(rpca, &layout, rows, columns);
    *bytes = layout.used + CACHE_LINE;
    return SUNDER_OK;
}

SunderStatus sunder_rpca_memory(const SunderRpcaSettings *settings, int rows, int columns,
                                uint64_t *bytes)
{
    return bytes ? plan(&(SunderRpca){0}, settings, rows, columns, bytes) : SUNDER_ERR_ARGUMENT;
}

/* Bytes from which a block of rows touches too many small pages: one in each column of each matrix.
 */
enum { HUGE_PROBLEM = 16 << 20 };

SunderStatus sunder_rpca_open(SunderRpca **handle, const SunderRpcaSettings *settings, int rows,
                              int columns)
{
    if (!handle)
        return SUNDER_ERR_ARGUMENT;
    SunderRpca *rpca = *handle = calloc(1, sizeof *rpca);
    uint64_t bytes = 0;
    SunderStatus status = rpca ? plan(rpca, settings, rows, columns, &bytes) : SUNDER_ERR_MEMORY;
    if (status == SUNDER_OK) {
        /* calloc() leaves pages untouched, so what a solve does not use costs nothing. */
        rpca->memory = bytes <= PTRDIFF_MAX ? calloc(1, (size_t)bytes) : NULL;
        rpca->problem.engine.pool = sdr_pool_new(rpca->settings.threads);
        if (!rpca->memory || !rpca->problem.engine.pool)
            status = SUNDER_ERR_MEMORY;
    }
    if (status != SUNDER_OK) {
        sunder_rpca_close(handle);
        return status;
    }
    if (bytes >= HUGE_PROBLEM)
        sdr_ask_for_huge_pages(rpca->memory, (size_t)bytes);
    Layout layout = {.base = (char *)rpca->memory + (-(uintptr_t)rpca->memory % CACHE_LINE)};
    lay_out(rpca, &layout, rows, columns);
    return SUNDER_OK;
}

void sunder_rpca_close(SunderRpca **handle)
{
    if (!handle || !*handle)
        return;
    sdr_pool_free(&(*handle)->problem.engine.pool);
    free((*handle)->memory);
    free(*handle);
    *handle = NULL;
}

static bool columns_are_valid(const SunderRpca *rpca, int first, int count, const void *data,
                              size_t stride)
{
    return rpca && data && first >= 0 && first < rpca->problem.M.cols && count >= 0 &&
           count <= rpca->problem.M.cols && stride >= (size_t)rpca->problem.M.rows;
}

SunderStatus sunder_rpca_set_columns(SunderRpca *rpca, int first, int count, const void *data,
                                     size_t stride)
{
    if (!columns_are_valid(rpca, first, count, data, stride) || rpca->solving ||
        rpca->settings.measurements)
        return SUNDER_ERR_ARGUMENT;
    const Matrix M = rpca->problem.M;
    const size_t size = M.engine->entry_size;
    for (int i = 0; i < count; i++) {
        const int j = (first + i) % M.cols;
        memcpy(columns_of(M, j, 1).data, (const char *)data + (size_t)i * stride * size,
               (size_t)M.rows * size);
        rpca->fresh[j] = 1;
        if (isfinite(rpca->gross.cap))
            memset(rpca->gross.shifts + (size_t)j * (size_t)M.rows, 0,
                   (size_t)M.rows * sizeof(uint16_t));
    }
    return SUNDER_OK;
}

SunderStatus sunder_rpca_set_measurements(SunderRpca *rpca, const void *data)
{
    if (!rpca || !data || !rpca->settings.measurements || rpca->solving)
        return SUNDER_ERR_ARGUMENT;
    const Matrix b = rpca->problem.sensing.given;
    memcpy(b.data, data, entries(b) * b.engine->entry_size);
    return SUNDER_OK;
}

SunderStatus sunder_rpca_get_columns(const SunderRpca *rpca, SunderRpcaPart part, int first,
                                     int count, void *data, size_t stride)
{
    if (!columns_are_valid(rpca, first, count, data, stride) ||
        (unsigned)part > SUNDER_RPCA_INPUT ||
        (part == SUNDER_RPCA_INPUT && rpca->settings.measurements))
        return SUNDER_ERR_ARGUMENT;
    const Problem *p = &rpca->problem;
    const Matrix source = (Matrix[]){p->L, p->S, p->M}[part];
    const size_t rows = (size_t)source.rows, size = p->engine.entry_size;
    for (int i = 0; i < count; i++) {
        const int j = (first + i) % source.cols;
        Matrix out = columns_of(source, j, 1);
        out.data = memcpy((char *)data + (size_t)i * stride * size, out.data, rows * size);
        if (part == SUNDER_RPCA_INPUT && !rpca->solving)
            continue;
        Band pending = band(p, p->unshrunk);
        pending.missing = NULL;
        if (part == SUNDER_RPCA_SPARSE && p->unshrunk > 0)
            SHRINK(out, pending, {1, out});
        sdr_scale_exactly(out, ilogb(p->unit));
        if (part != SUNDER_RPCA_LOW_RANK)
            sdr_restore_column(&rpca->gross, p, rpca->solving, out, j);
        if (part != SUNDER_RPCA_LOW_RANK && p->missing)
            sdr_fill_missing(out, p->missing + (size_t)j * rows,
                             part == SUNDER_RPCA_INPUT ? NAN : 0);
    }
    return SUNDER_OK;
}

/* A pair of singular vectors has no sign of its own. */
static void fix_sign(Matrix u, Matrix v)
{
    const double rise = sdr_excess(v, (Band){.low = -INFINITY}).peak;
    if (sdr_excess(v, (Band){.high = INFINITY}).peak > rise) {
        SET(u, {-1, u});
        SET(v, {-1, v});
    }
}

SunderStatus sunder_rpca_get_factors(SunderRpca *rpca, int count, void *U, double *values, void *V)
{
    if (!rpca || rpca->solving || count < 0 || count > rpca->problem.svd.side ||
        (count && !(U && values && V)))
        return SUNDER_ERR_ARGUMENT;
    if (!count)
        return SUNDER_OK;
    Problem *p = &rpca->problem;
    const Matrix left = {&p->engine, U, p->L.rows, count, p->L.rows, false};
    const Matrix right = {&p->engine, V, p->L.cols, count, p->L.cols, false};
    p->engine.failed = false;
    sdr_svd_factors(&p->svd, p->L, left, values, right);
    for (int k = 0; k < count; k++) {
        values[k] *= p->unit;
        fix_sign(columns_of(left, k, 1), columns_of(right, k, 1));
    }
    return p->engine.failed ? SUNDER_ERR_NUMERIC : SUNDER_OK;
}

const SunderRpcaResult *sunder_rpca_result(const SunderRpca *rpca)
{
    return rpca ? &rpca->problem.result : NULL;
}

int sunder_rpca_is_outlying(const SunderRpca *rpca, int column)
{
    return rpca && column >= 0 && (size_t)column < rpca->problem.groups.count &&
           rpca->problem.outlying[column];
}

void sunder_rpca_reset(SunderRpca *rpca)
{
    if (rpca)
        rpca->solved = false;
}
