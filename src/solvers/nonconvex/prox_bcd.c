/* Proximal block coordinate descent (Jiang, Lin, Ma and Zhang, 2016) for
 *
 *     min |M - S - N - U V'|_F^2 / 2 + rho1 (|U|_F^2 + |V|_F^2) / 2 + rho2 |S|_1 + rho3 |N|_F^2.
 *
 * Each block is minimised exactly, with a pull towards where it was. The weights are ours.
 */
#include "solvers/nonconvex/factors.h"

static const double RHO3 = 5; /* N takes a tenth of the misfit; more would only slow the others */

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Matrix S = p->S, R = fit.R, N = p->work[1];
    const double h = PROXIMAL_WEIGHT;
    const double s = 1 / (1 + h), n = 1 / (1 + 2 * RHO3 + h);
    sdr_zero(N);
    do {
        SHRINK(S, two_sided(p, s * fit.width), {s, R}, {-s, N}, {s * h, S});
        SET(N, {n, R}, {-n, S}, {n * h, N});
        SET(p->L, {1, p->M}, {-1, S}, {-1, N});
        sdr_fit_factors(&p->svd, &fit.f, p->L, fit.ridge, h * fit.weakest);
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_prox_bcd = {
    .info = {"prox-bcd", "non-convex", "proximal block coordinate descent", SUNDER_RPCA_MISSING,
             1e-5, 2000},
    .matrices = 2,
    .factors = 2,
    .solve = solve,
};
