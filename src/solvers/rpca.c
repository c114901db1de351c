/* The handle of rpca.h: its memory, its columns, and what happens around every solve. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "solvers/columns/outlying.h"
#include "solvers/handle.h"
#include "solvers/registry.h"
#include "solvers/settings.h"

/* Data whose largest entry is within 2^-SAFE_EXPONENT..2^SAFE_EXPONENT is solved as it is. Other
 * data is scaled by a power of two, so that squares neither overflow nor vanish in float. */
enum { SAFE_EXPONENT = 12 };

static void lay_out(SunderRpca *rpca, Layout *layout, int rows, int columns)
{
    Problem *p = &rpca->problem;
    const SunderRpcaSettings *settings = &rpca->settings;
    sdr_engine_init(&p->engine, layout, settings->precision == SUNDER_RPCA_FLOAT,
                    imin(rows, columns), settings->threads);
    p->M = sdr_take_matrix(layout, &p->engine, rows, columns);
    p->L = sdr_take_matrix(layout, &p->engine, rows, columns);
    p->S = sdr_take_matrix(layout, &p->engine, rows, columns);
    const int kept = settings->warm_start ? rpca->solver->warm_matrices : 0;
    for (int i = 0; i < rpca->solver->matrices + kept; i++)
        p->work[i] = sdr_take_matrix(layout, &p->engine, rows, columns);
    const int side = imin(rows, columns), pairs = rpca->solver->factors;
    const int bound = settings->rank ? imin(settings->rank, side) : highest_searched_rank(side);
    const int rank = strcmp(rpca->solver->info.family, "non-convex") ? side : bound;
    p->factor_memory[0] = sdr_take_matrix(layout, &p->engine, rows, pairs * rank);
    p->factor_memory[1] = sdr_take_matrix(layout, &p->engine, columns, pairs * rank);
    p->factor_memory[2] = sdr_take_matrix(layout, &p->engine, side, pairs ? 2 * side : 0);
    p->lines = sdr_take(layout, 2 * ((size_t)rows + (size_t)columns), sizeof(double));
    sdr_svd_init(&p->svd, layout, &p->engine, rows, columns, settings->svd);
    p->sample = sdr_take(layout, SAMPLE_SIZE, sizeof(double));
    p->fresh = rpca->fresh = sdr_take(layout, (size_t)columns, 1);
    rpca->outlying = sdr_take(layout, (size_t)columns, 1);
    rpca->missing = sdr_take(layout, (size_t)rows, (size_t)columns);
    p->unit = 1;
}

static SunderStatus plan(SunderRpca *rpca, const SunderRpcaSettings *settings, int rows,
                         int columns, uint64_t *bytes)
{
    const SunderStatus status = sdr_read_settings(&rpca->settings, settings, rows, columns);
    if (status < 0)
        return status;
    rpca->solver = sdr_find_solver(rpca->settings.solver);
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

/* A block of rows touches a page in every column of every matrix: too many for the TLB. */
static void ask_for_huge_pages(char *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 1 << 21, WORTHWHILE = 8 * HUGE_PAGE };
    const size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes >= WORTHWHILE)
        madvise(memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)memory;
    (void)bytes;
#endif
}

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
    ask_for_huge_pages(rpca->memory, (size_t)bytes);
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
    if (!columns_are_valid(rpca, first, count, data, stride) || rpca->solving)
        return SUNDER_ERR_ARGUMENT;
    const Matrix M = rpca->problem.M;
    const size_t size = M.engine->entry_size;
    for (int i = 0; i < count; i++) {
        const int j = (first + i) % M.cols;
        memcpy(columns_of(M, j, 1).data, (const char *)data + (size_t)i * stride * size,
               (size_t)M.rows * size);
        rpca->fresh[j] = 1;
    }
    return SUNDER_OK;
}

/* Multiplies by 2^exponent in two steps, since the whole factor may not fit the type. */
static void scale(Matrix X, int exponent)
{
    if (exponent) {
        SET(X, {ldexp(1, exponent / 2), X});
        SET(X, {ldexp(1, exponent - exponent / 2), X});
    }
}

static void fill_missing(Matrix X, const uint8_t *missing, double value)
{
    for (size_t i = 0; missing && i < entries(X); i++)
        if (missing[i] && X.engine->entry_size == sizeof(float))
            ((float *)X.data)[i] = (float)value;
        else if (missing[i])
            ((double *)X.data)[i] = value;
}

SunderStatus sunder_rpca_get_columns(const SunderRpca *rpca, SunderRpcaPart part, int first,
                                     int count, void *data, size_t stride)
{
    if (!columns_are_valid(rpca, first, count, data, stride) || (unsigned)part > SUNDER_RPCA_INPUT)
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
        scale(out, ilogb(p->unit));
        if (part != SUNDER_RPCA_LOW_RANK && p->missing)
            fill_missing(out, p->missing + (size_t)j * rows, part == SUNDER_RPCA_INPUT ? NAN : 0);
    }
    return SUNDER_OK;
}

/* Marks the missing entries, and finds the largest of the others. */
static double survey(SunderRpca *rpca)
{
    Problem *p = &rpca->problem;
    p->missing = NULL;
    p->observed = (double)entries(p->M);
    const Excess all = sdr_excess(p->M, (Band){0});
    if (!isnan(all.sum))
        return all.peak;

    double peak = 0;
    for (size_t i = 0; i < entries(p->M); i++) {
        const double value = p->engine.entry_size == sizeof(float) ? ((float *)p->M.data)[i]
                                                                   : ((double *)p->M.data)[i];
        rpca->missing[i] = (bool)isnan(value);
        p->observed -= rpca->missing[i];
        peak = fmax(peak, fabs(value));
    }
    p->missing = rpca->missing;
    return peak;
}

static void prepare(SunderRpca *rpca, double unit)
{
    Problem *p = &rpca->problem;
    int fresh = 0;
    for (int j = 0; j < p->M.cols; j++)
        fresh += rpca->fresh[j];
    p->warm =
        rpca->settings.warm_start && rpca->solved && unit == p->unit && 2 * fresh <= p->M.cols;
    p->unit = unit;
    p->norm = NORM({1, p->M});

    p->given = rpca->settings;
    p->given.noise /= unit;
    p->given.mu /= unit;
    p->given.tau /= unit;
    p->given.huber /= unit;
    p->tolerance = p->given.tolerance;
    p->lambda = given_or(p->given.lambda, usual_lambda(p));
    p->state = (SunderRpcaResult){.warm = p->warm, .tolerance = p->tolerance, .lambda = p->lambda};
    p->cancelled = p->engine.failed = false;
    p->unshrunk = 0;
    p->svd.accuracy = p->tolerance * p->norm / 10;
    if (!p->warm || p->norm == 0) {
        sdr_zero(p->L);
        sdr_zero(p->S);
        sdr_svd_restart(&p->svd);
        p->estimate.done = false;
    }
}

static SunderStatus conclude(Problem *p)
{
    const Excess sparse = sdr_excess(p->S, (Band){0, 0, p->missing});
    p->state.l1_norm = sparse.sum;
    if (p->norm > 0) {
        const Band observed = {-INFINITY, INFINITY, p->missing};
        const Matrix none = {0};
        p->state.residual = CLIP(none, observed, {1, p->M}, {-1, p->L}, {-1, p->S}).norm / p->norm;
        p->state.sparsity = sparse.count / p->observed;
    }
    sdr_publish(p);
    if (p->cancelled)
        return SUNDER_ERR_CANCELLED;
    if (p->engine.failed || !isfinite(p->state.residual))
        return SUNDER_ERR_NUMERIC;
    return p->state.converged ? SUNDER_OK : SUNDER_STOPPED_EARLY;
}

SunderStatus sunder_rpca_solve(SunderRpca *rpca)
{
    if (!rpca || rpca->solving)
        return SUNDER_ERR_ARGUMENT;
    Problem *p = &rpca->problem;
    const double peak = survey(rpca);
    if (isinf(peak))
        return SUNDER_ERR_DATA;
    if (p->missing && !(rpca->solver->info.features & SUNDER_RPCA_MISSING))
        return SUNDER_ERR_UNSUPPORTED;

    const int exponent = peak > 0 && abs(ilogb(peak)) > SAFE_EXPONENT ? ilogb(peak) : 0;
    rpca->solving = true;
    fill_missing(p->M, p->missing, 0);
    scale(p->M, -exponent);
    prepare(rpca, ldexp(1, exponent));
    if (p->norm > 0)
        rpca->solver->solve(p);
    else
        p->state.converged = true;
    const SunderStatus status = conclude(p);
    if (status >= 0 && rpca->solver->info.features & SUNDER_RPCA_OUTLYING_COLUMNS)
        sdr_mark_outlying(p, rpca->outlying);
    scale(p->M, exponent);
    fill_missing(p->M, p->missing, NAN);
    rpca->solving = false;

    rpca->solved = status >= 0 && p->norm > 0;
    memset(rpca->fresh, 0, (size_t)p->M.cols);
    return status;
}

const SunderRpcaResult *sunder_rpca_result(const SunderRpca *rpca)
{
    return rpca ? &rpca->problem.result : NULL;
}

int sunder_rpca_is_outlying(const SunderRpca *rpca, int column)
{
    return rpca && column >= 0 && column < rpca->problem.M.cols && rpca->outlying[column];
}

void sunder_rpca_reset(SunderRpca *rpca)
{
    if (rpca)
        rpca->solved = false;
}
