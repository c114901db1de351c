/* ADMM on the Stiefel manifold, as Ma and Aybat (2018) propose it in their (59) to (61), for
 *
 *     min |S|_1  subject to  U V' + S = M,  U'U = I.
 *
 * The step on U is a Procrustes problem, solved by the polar factor of X V, and then V = X'U.
 */
#include "solvers/nonconvex/least_deviation.h"

static void step(Fit *fit, Matrix X)
{
    const Factors *f = &fit->f;
    sdr_multiply(f->left[0], 1, X, f->V, 0);
    sdr_polar_factor(&fit->p->svd, f, f->left[0]);
    sdr_multiply(f->V, 1, transpose(X), f->U, 0);
}

static void solve(Problem *p)
{
    sdr_solve_least_deviation(p, step);
}

const Solver sdr_stiefel_l1 = {
    .info = {"stiefel-l1", "non-convex", "ADMM on the l1 misfit with an orthonormal factor",
             SUNDER_RPCA_MISSING, 1e-7, 500},
    .matrices = 2,
    .factors = 2,
    .solve = solve,
};
