/* Greedy alternating least squares (Gandy and Yamada, 2010) for
 *
 *     min |M - L - S|_F  subject to  rank(L) <= r,  |S|_0 <= s:
 *
 * S is the best s-sparse approximation of M - L, and L the truncated SVD of M - S. Our
 * choice, here and wherever S is counted: it fills up gradually, as factors.h explains.
 */
#include "solvers/nonconvex/factors.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    do {
        sdr_keep_largest(&fit);
        SET(p->L, {1, p->M}, {-1, p->S});
        sdr_rebuild(p, p->L, p->L, sdr_svd(&p->svd, p->L, 0, fit.f.rank), 0);
    } while (sdr_continue_fit(&fit, 0));
}

const Solver sdr_als = {
    .info = {"als", "non-convex", "greedy alternating least squares", SUNDER_RPCA_MISSING, 1e-6,
             500},
    .matrices = 1,
    .factors = 1,
    .solve = solve,
};
