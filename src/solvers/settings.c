#include "solvers/settings.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/clamp.h"
#include "base/pool.h"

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

static bool within(double value, double low, double high)
{
    return value >= low && value <= high;
}

static bool in_range(const SunderRpcaSettings *s)
{
    const double below_one = 1 - DBL_EPSILON;
    return within(s->precision, SUNDER_RPCA_DOUBLE, SUNDER_RPCA_FLOAT) &&
           within(s->svd, SUNDER_RPCA_SVD_AUTO, SUNDER_RPCA_SVD_LANCZOS) &&
           within(s->threads, 0, SUNDER_RPCA_MAX_THREADS) && s->max_iterations >= 0 &&
           s->rank >= 0 && within(s->sparsity, 0, below_one) &&
           within(s->tolerance, 0, below_one) && within(s->lambda, 0, DBL_MAX) &&
           isfinite(s->noise) && within(s->mu, 0, DBL_MAX) && within(s->tau, 0, DBL_MAX) &&
           within(s->huber, 0, DBL_MAX) && within(s->forgetting, 0, 1) &&
           (s->growth == 0 || within(s->growth, 1 + DBL_EPSILON, DBL_MAX));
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
    if (!solver || !in_range(settings))
        return SUNDER_ERR_ARGUMENT;
    if ((settings->nonnegative && !(solver->features & SUNDER_RPCA_NONNEGATIVE)) ||
        (settings->huber > 0 && !(solver->features & SUNDER_RPCA_HUBER)))
        return SUNDER_ERR_UNSUPPORTED;
    if (imax(rows, columns) > SUNDER_RPCA_MAX_LONG_SIDE ||
        imin(rows, columns) > SUNDER_RPCA_MAX_SHORT_SIDE)
        return SUNDER_ERR_LIMIT;

    settings->solver = solver->name;
    settings->warm_start = settings->warm_start && solver->features & SUNDER_RPCA_WARM_START;
    if (!settings->threads)
        settings->threads = imin(sdr_cpu_count(), SUNDER_RPCA_MAX_THREADS);
    if (!settings->max_iterations)
        settings->max_iterations = solver->max_iterations;
    if (settings->tolerance == 0)
        settings->tolerance =
            fmax(solver->tolerance, settings->precision == SUNDER_RPCA_FLOAT ? FLOAT_TOLERANCE : 0);
    return SUNDER_OK;
}
