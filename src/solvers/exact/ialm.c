/* The inexact augmented Lagrangian method (Lin, Chen, Wu and Ma, 2009) for
 *
 *     min |L|_* + lambda |S|_1  subject to  L + S = M.
 *
 * `step` is the inverse of their rising penalty mu. The usual case runs in ialm_sweep.c, which
 * takes the same steps faster.
 */
#include "solvers/common/duality.h"
#include "solvers/exact/ialm_sweep.h"

/* A group's multiplier has a direction to find too, and needs more steps at each penalty. */
static const double GROUP_GROWTH = 1.1;

static bool can_sweep(const SunderRpcaSettings *settings)
{
    return !settings->groups && !is_tight(settings->tolerance);
}

static void solve_plainly(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0];
    const double growth = p->penalty ? given_or(p->given.growth, GROUP_GROWTH) : ialm_growth(p);
    const double least_step = p->norm / (FIRST_MU * MU_RANGE);
    double step = fmax(sdr_first_mu(p) / FIRST_MU, least_step), residual, moved;
    if (!p->warm)
        SET(Y, {1 / sdr_dual_norm(p, M), M});
    do {
        SET(L, {1, M}, {-1, S}, {step, Y});
        sdr_shrink_spectrum(p, L, L, step);
        moved = SHRINK(S, band(p, p->lambda * step), {1, M}, {-1, L}, {step, Y}).moved;
        residual = NORM({1, M}, {-1, L}, {-1, S});
        SET(Y, {1, Y}, {1 / step, M}, {-1 / step, L}, {-1 / step, S});
        step = fmax(sdr_next_step(p, step, growth, residual, moved), least_step);
    } while (sdr_continue(p, residual, fmax(residual, MOVED_SLACK * moved)));
}

static void solve(Problem *p)
{
    (can_sweep(&p->given) ? sdr_sweep_ialm : solve_plainly)(p);
}

static double gap(Problem *p)
{
    return can_sweep(&p->given) ? sdr_sweep_gap(p) : sdr_gap_by_multiplier(p);
}

static int more_matrices(const SunderRpcaSettings *settings)
{
    return settings->warm_start || !can_sweep(settings);
}

const Solver sdr_ialm = {
    .info = {"ialm", "exact", "inexact augmented Lagrangian",
             CONVEX | SUNDER_RPCA_WARM_START | SUNDER_RPCA_GROUPS, 1e-7, 1000},
    .more_matrices = more_matrices,
    .solve = solve,
    .gap = gap,
};
