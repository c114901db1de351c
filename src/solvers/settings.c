#include "solvers/settings.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/clamp.h"
#include "base/pool.h"
#include "solvers/registry.h"

/* The settings of the first release ended here. */
#define FIRST_SIZE (offsetof(SunderRpcaSettings, forgetting) + sizeof(double))

/* Rounding in float leaves a residual of a few 1e-7. */
static const double FLOAT_TOLERANCE = 1e-5;

static const SunderRpcaSettings defaults = {
    .size = sizeof defaults,
    .solver = "ialm",
    .threads = 1,
    .noise = -1,
};

void sunder_rpca_default_settings(SunderRpcaSettings *settings, size_t size)
{
    if (!settings || size < sizeof settings->size)
        return;
    memset(settings, 0, size);
    memcpy(settings, &defaults, size < sizeof defaults ? size : sizeof defaults);
    settings->size = size;
}

static bool between(double value, double low, double high)
{
    return value >= low && value <= high;
}

static bool in_range(const SunderRpcaSettings *s)
{
    const double below_one = 1 - DBL_EPSILON;
    return between(s->precision, SUNDER_RPCA_DOUBLE, SUNDER_RPCA_FLOAT) &&
           between(s->svd, SUNDER_RPCA_SVD_AUTO, SUNDER_RPCA_SVD_LANCZOS) &&
           between(s->threads, 0, SUNDER_RPCA_MAX_THREADS) && s->max_iterations >= 0 &&
           (s->rank >= 0 || (s->rank == SUNDER_RPCA_NO_RANK && !strcmp(s->solver, "sparcs"))) &&
           between(s->sparsity, 0, below_one) && between(s->tolerance, 0, below_one) &&
           between(s->lambda, 0, DBL_MAX) && isfinite(s->noise) && between(s->mu, 0, DBL_MAX) &&
           between(s->tau, 0, DBL_MAX) && between(s->huber, 0, DBL_MAX) &&
           between(s->forgetting, 0, 1) && between(s->kappa, 0, DBL_MAX) &&
           between(s->retraction, SUNDER_RPCA_ORTHOGRAPHIC, SUNDER_RPCA_PROJECTIVE) &&
           between(s->groups, SUNDER_RPCA_BY_DEFAULT, SUNDER_RPCA_BY_TILES) &&
           s->measurements >= 0 && !s->forward == !s->measurements &&
           !s->adjoint == !s->measurements &&
           (s->growth == 0 || between(s->growth, 1 + DBL_EPSILON, DBL_MAX));
}

static bool tiles_fit(const SunderRpcaSettings *s, int rows)
{
    return s->groups != SUNDER_RPCA_BY_TILES ||
           (s->tile_width > 0 && s->tile_height > 0 && s->frame_width >= 0 &&
            rows % imax(s->frame_width, 1) == 0);
}

static bool is_supported(const SunderRpcaSettings *s, unsigned features)
{
    const unsigned for_groups =
        SUNDER_RPCA_GROUPS | (s->groups == SUNDER_RPCA_BY_TILES ? 0 : SUNDER_RPCA_OUTLYING_COLUMNS);
    return (!s->nonnegative || features & SUNDER_RPCA_NONNEGATIVE) &&
           (s->huber == 0 || features & SUNDER_RPCA_HUBER) &&
           (!s->measurements || features & SUNDER_RPCA_OPERATOR) &&
           (!s->groups || features & for_groups);
}

const char *sunder_rpca_lacking(const SunderRpcaSettings *settings)
{
    if (!settings || settings->size < offsetof(SunderRpcaSettings, operator_user) ||
        !settings->measurements)
        return NULL;
    const Solver *solver = sdr_find_solver(settings->solver);
    const unsigned needs = solver ? solver->needs : 0;
    return needs & NEEDS_RANK && !settings->rank               ? "rank"
           : needs & NEEDS_SPARSITY && settings->sparsity == 0 ? "sparsity"
           : needs & NEEDS_TAU && settings->tau == 0           ? "tau"
           : needs & NEEDS_LAMBDA && settings->lambda == 0     ? "lambda"
                                                               : NULL;
}

SunderStatus sdr_read_settings(SunderRpcaSettings *settings, const SunderRpcaSettings *given,
                               int rows, int columns)
{
    if (!given || given->size < FIRST_SIZE || rows < 1 || columns < 1)
        return SUNDER_ERR_ARGUMENT;
    /* A program built for a later release may run here, unless it sets what we don't know. */
    for (size_t i = sizeof defaults; i < given->size; i++)
        if (((const char *)given)[i])
            return SUNDER_ERR_UNSUPPORTED;
    *settings = defaults;
    memcpy(settings, given, given->size < sizeof defaults ? given->size : sizeof defaults);
    settings->size = sizeof defaults;

    const SunderRpcaSolver *solver = sunder_rpca_find_solver(settings->solver);
    if (!solver || !in_range(settings) || !tiles_fit(settings, rows) ||
        sunder_rpca_lacking(settings))
        return SUNDER_ERR_ARGUMENT;
    if (!is_supported(settings, solver->features))
        return SUNDER_ERR_UNSUPPORTED;
    if (imax(rows, columns) > SUNDER_RPCA_MAX_LONG_SIDE ||
        imin(rows, columns) > SUNDER_RPCA_MAX_SHORT_SIDE)
        return SUNDER_ERR_LIMIT;

    settings->solver = solver->name;
    settings->warm_start =
        settings->warm_start && !settings->groups && solver->features & SUNDER_RPCA_WARM_START;
    if (!settings->threads)
        settings->threads = imin(sdr_cpu_count(), SUNDER_RPCA_MAX_THREADS);
    if (!settings->max_iterations)
        settings->max_iterations = solver->max_iterations;
    if (settings->tolerance == 0)
        settings->tolerance =
            fmax(solver->tolerance, settings->precision == SUNDER_RPCA_FLOAT ? FLOAT_TOLERANCE : 0);
    return SUNDER_OK;
}
