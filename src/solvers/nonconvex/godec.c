/* GoDec (Zhou and Tao, 2011), for the problem of als.c. In place of an SVD it projects M - S on the
 * row space of a bilateral random projection, sharpened by power steps. Our choice: the projection
 * is random only once, and then goes on from where it was, so that the iterates can settle.
 */
#include "solvers/nonconvex/factors.h"

enum { POWER_STEPS = 2 };

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    const Matrix X = p->L;
    sdr_gaussian(fit.f.V, &p->svd.random);
    do {
        const Matrix U = fit.f.U, V = fit.f.V;
        sdr_keep_largest(&fit);
        SET(X, {1, p->M}, {-1, p->S});
        for (int i = 0; i < POWER_STEPS; i++) {
            sdr_multiply(U, 1, X, V, 0);
            sdr_orthonormalize(U);
            sdr_multiply(V, 1, transpose(X), U, 0);
            sdr_orthonormalize(V);
        }
        sdr_multiply(U, 1, X, V, 0);
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_godec = {
    .info = {"godec", "non-convex", "alternating projections with random sketches",
             SUNDER_RPCA_MISSING, 1e-5, 500},
    .matrices = 1,
    .factors = 1,
    .solve = solve,
};
