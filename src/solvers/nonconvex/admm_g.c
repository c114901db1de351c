/* ADMM-g (Jiang, Lin, Ma and Zhang, 2016) for
 *
 *     min |A - U V'|_F^2 / 2 + rho1 (|U|_F^2 + |V|_F^2) / 2 + rho2 |S|_1 + rho3 |N|_F^2
 *     subject to  A + S + N = M.
 *
 * Four blocks take proximal steps and the last, N, a gradient step. The weights are ours, and
 * are in splitting.c. We return U V' as L.
 */
#include "solvers/nonconvex/splitting.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Splitting splitting = sdr_start_splitting(&fit);
    do {
        sdr_splitting_step(&fit, &splitting);
        sdr_fit_factors(&p->svd, &fit.f, splitting.A, fit.ridge, PROXIMAL_WEIGHT * fit.weakest);
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_admm_g = {
    .info = {"admm-g", "non-convex", "proximal ADMM with a gradient step on the noise",
             SUNDER_RPCA_MISSING, 1e-5, 2000},
    .matrices = 4,
    .factors = 2,
    .solve = solve,
};
