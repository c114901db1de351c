/* Greedy bilateral smoothing (Zhou and Tao, 2013) for
 *
 *     min |U V' + S - M|_F^2 / 2 + rho |S|_1  subject to  rank(U V') <= r.
 *
 * U is an orthonormal basis of (M - S) V, V = (M - S)' U, and S is a soft threshold. The rank
 * starts low, and V gains the leading right singular vectors of the residual, as factors.h does for
 * all. Our choices: when it gains and how many, and a threshold that follows the scatter.
 */
#include "solvers/nonconvex/factors.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Matrix X = p->L;
    do {
        const Matrix U = fit.f.U, V = fit.f.V;
        SHRINK(p->S, fit_band(&fit), {1, fit.R});
        SET(X, {1, p->M}, {-1, p->S});
        sdr_multiply(U, 1, X, V, 0);
        sdr_orthonormalize(U);
        sdr_multiply(V, 1, transpose(X), U, 0);
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_grebsmo = {
    .info = {"grebsmo", "non-convex", "greedy bilateral smoothing", SUNDER_RPCA_MISSING, 1e-5,
             2000},
    .matrices = 1,
    .factors = 1,
    .solve = solve,
};
