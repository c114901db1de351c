/* ADMM on the Stiefel manifold (Zhang, Ma and Zhang, 2017) for
 *
 *     min |A - U V'|_F^2 / 2 + rho |S|_1 + mu |N|_F^2 / 2  subject to  A + S + N = M,  U'U = I.
 *
 * The constraint makes the step on U a Procrustes problem, solved by the polar factor of A V, and
 * the step on V an average. The weights are ours, and are in splitting.c. We return U V' as L.
 */
#include "solvers/nonconvex/splitting.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Splitting splitting = sdr_start_splitting(&fit);
    const double h = PROXIMAL_WEIGHT;
    do {
        const Factors f = fit.f;
        if (fit.grew) {
            sdr_orthonormalize(f.U);
            sdr_multiply(f.V, 1, transpose(p->L), f.U, 0);
        }
        sdr_splitting_step(&fit, &splitting);
        SET(f.left[0], {h * fit.weakest * fit.weakest, f.U});
        sdr_multiply(f.left[0], 1, splitting.A, f.V, 1);
        sdr_polar_factor(&p->svd, &f, f.left[0]);
        sdr_multiply(f.V, 1 / (1 + h), transpose(splitting.A), f.U, h / (1 + h));
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_stiefel = {
    .info = {"stiefel", "non-convex", "ADMM with an orthonormal factor", SUNDER_RPCA_MISSING, 1e-5,
             2000},
    .matrices = 4,
    .factors = 2,
    .solve = solve,
};
