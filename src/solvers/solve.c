/* What happens around every solve: the data is checked and scaled, and the result is measured. */
#include <stdlib.h>
#include <string.h>

#include "solvers/common/sensing.h"
#include "solvers/handle.h"

/* Data whose largest entry is within 2^-SAFE_EXPONENT..2^SAFE_EXPONENT is solved as it is. Other
 * data is scaled by a power of two, so that squares neither overflow nor vanish in float. */
enum { SAFE_EXPONENT = 12 };

static int unit_exponent(double peak)
{
    return peak > 0 && abs(ilogb(peak)) > SAFE_EXPONENT ? ilogb(peak) : 0;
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

    size_t absent = 0;
    for (size_t i = 0; i < entries(p->M); i++)
        absent += rpca->missing[i] = (bool)isnan(entry_at(p->M, i));
    p->observed -= (double)absent;
    p->missing = rpca->missing;
    return sdr_excess(p->M, within(0, p->missing)).peak;
}

static bool can_start_warm(const SunderRpca *rpca, double unit)
{
    const Problem *p = &rpca->problem;
    int fresh = 0;
    for (int j = 0; j < p->M.cols; j++)
        fresh += rpca->fresh[j];
    return rpca->settings.warm_start && rpca->solved && unit == p->unit && 2 * fresh <= p->M.cols;
}

/* `data` is M, or the measurements, over `unit`. */
static void prepare(SunderRpca *rpca, Matrix data, double unit)
{
    Problem *p = &rpca->problem;
    const double gain = p->sensing.gain;
    p->warm = can_start_warm(rpca, unit);
    p->unit = unit;
    p->norm = NORM({1, data});

    p->given = rpca->settings;
    p->given.noise /= unit * gain;
    p->given.huber /= unit * gain;
    p->given.mu /= unit * gain * gain;
    p->given.tau /= unit;
    p->tolerance = p->given.tolerance;
    p->lambda = given_or(p->given.lambda, sdr_usual_lambda(p));
    p->state = (SunderRpcaResult){
        .warm = p->warm, .tolerance = p->tolerance, .lambda = p->lambda, .gap = NAN};
    p->unshrunk = 0;
    p->witnessed = false;
    p->svd.accuracy = p->tolerance * p->norm / 10;
    memset(p->outlying, 0, p->groups.count);
    if (!p->warm || p->norm == 0) {
        sdr_zero(p->L);
        sdr_zero(p->S);
        sdr_svd_restart(&p->svd);
        p->estimate.done = false;
    }
}

static double final_residual(Problem *p)
{
    if (!is_measured(p))
        return CLIP((Matrix){0}, unbounded(p->missing), {1, p->M}, {-1, p->L}, {-1, p->S}).norm;
    p->given.huber = 0;
    SET(p->work[0], {1, p->L}, {1, p->S});
    return sdr_misfit_gradient(p, p->work[0]);
}

static SunderStatus run(SunderRpca *rpca)
{
    Problem *p = &rpca->problem;
    if (p->norm > 0) {
        p->solver->solve(p);
        const Excess sparse = sdr_excess(p->S, within(0, p->missing));
        p->state.l1_norm = p->penalty ? l1_norm(p, p->S) : sparse.sum;
        p->state.sparsity = sparse.count / (is_measured(p) ? (double)entries(p->S) : p->observed);
        p->state.residual = final_residual(p) / p->norm;
    } else {
        p->state.converged = true;
        p->state.gap = p->solver->gap ? 0 : NAN;
    }
    if (sdr_is_swamped(&rpca->gross, p))
        sdr_withdraw_claim(p);
    sdr_publish(p);
    if (p->cancelled)
        return SUNDER_ERR_CANCELLED;
    if (p->engine.failed || !isfinite(p->state.residual))
        return SUNDER_ERR_NUMERIC;
    return SUNDER_OK;
}

static SunderStatus solve_folded(SunderRpca *rpca, double peak)
{
    Problem *p = &rpca->problem;
    sdr_fold(&rpca->gross, p);
    const int exponent = unit_exponent(p->folded > 0 ? sdr_excess(p->M, (Band){0}).peak : peak);
    sdr_scale_exactly(p->M, -exponent);
    prepare(rpca, p->M, ldexp(1, exponent));
    const SunderStatus status = run(rpca);
    sdr_scale_exactly(p->M, exponent);
    sdr_unfold(&rpca->gross, p);
    return status;
}

static SunderStatus solve_matrix(SunderRpca *rpca)
{
    Problem *p = &rpca->problem;
    const double peak = survey(rpca), last_cap = rpca->gross.cap;
    if (isinf(peak))
        return SUNDER_ERR_DATA;
    if (p->missing && !(p->solver->info.features & SUNDER_RPCA_MISSING))
        return SUNDER_ERR_UNSUPPORTED;

    sdr_fill_missing(p->M, p->missing, 0);
    sdr_choose_cap(&rpca->gross, p, peak);
    SunderStatus status;
    do {
        rpca->solved &= rpca->gross.cap == last_cap;
        status = solve_folded(rpca, peak);
    } while (status >= 0 && sdr_raise_cap(&rpca->gross, p, peak));
    sdr_fill_missing(p->M, p->missing, NAN);
    rpca->solved = status >= 0 && p->norm > 0;
    memset(rpca->fresh, 0, (size_t)p->M.cols);
    return status;
}

static SunderStatus solve_measured(SunderRpca *rpca)
{
    Problem *p = &rpca->problem;
    const Matrix b = p->sensing.b;
    const Excess all = sdr_excess(p->sensing.given, (Band){0});
    if (isnan(all.sum) || isinf(all.peak))
        return SUNDER_ERR_DATA;
    if (!sdr_calibrate_sensing(p))
        return p->cancelled ? SUNDER_ERR_CANCELLED : SUNDER_ERR_DATA;

    const int exponent = unit_exponent(all.peak / p->sensing.gain);
    SET(b, {1, p->sensing.given});
    sdr_scale_exactly(b, -exponent);
    SET(b, {1 / p->sensing.gain, b});
    sdr_back_project(p, p->M, b);
    p->observed = b.rows;
    prepare(rpca, b, ldexp(1, exponent));
    return run(rpca);
}

SunderStatus sunder_rpca_solve(SunderRpca *rpca)
{
    if (!rpca || rpca->solving)
        return SUNDER_ERR_ARGUMENT;
    Problem *p = &rpca->problem;
    p->given = rpca->settings;
    p->cancelled = p->engine.failed = false;
    rpca->solving = true;
    const SunderStatus status = is_measured(p) ? solve_measured(rpca) : solve_matrix(rpca);
    rpca->solving = false;
    return status < 0 || p->state.converged ? status : SUNDER_STOPPED_EARLY;
}
