/* Inexact alternating minimisation on matrix manifolds (Hintermueller and Wu, 2015) for
 *
 *     min |L + S - M|_F^2 + rho |L|_F^2  subject to  rank(L) <= r,  |S|_0 <= s.
 *
 * The step on L is taken in the tangent space, and then returns to the manifold. The authors' code
 * offers a Riemannian gradient step or a dogleg. Our choices: the gradient step, at full length,
 * since the Hessian is the identity but for a curvature that vanishes with the residual; rho below
 * the tolerance; and the return by one step of subspace iteration, which needs no SVD.
 */
#include "solvers/nonconvex/factors.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    const double shrink = 1 / (1 + p->tolerance / 10);
    do {
        const Factors f = fit.f;
        const Matrix X = p->L, U = f.U, V = f.V, XV = f.left[0], XU = f.right[0], Q = f.left[1];
        const Matrix core = f.square[0];
        sdr_keep_largest(&fit);
        SET(X, {shrink, p->M}, {-shrink, p->S});
        sdr_orthonormalize(U);
        sdr_orthonormalize(V);

        /* X projected on the tangent space is XV V' + U XU', with XU = (I - V V') X' U. */
        sdr_multiply(XV, 1, X, V, 0);
        sdr_multiply(XU, 1, transpose(X), U, 0);
        sdr_multiply(core, 1, transpose(XV), U, 0);
        sdr_multiply(XU, -1, V, core, 1);

        /* Its product with V is XV. Project it on the span Q of that. */
        SET(Q, {1, XV});
        sdr_orthonormalize(Q);
        sdr_multiply(core, 1, transpose(XV), Q, 0);
        sdr_multiply(f.right[1], 1, V, core, 0);
        sdr_multiply(core, 1, transpose(U), Q, 0);
        sdr_multiply(f.right[1], 1, XU, core, 1);
        SET(U, {1, Q});
        SET(V, {1, f.right[1]});
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_r2pcp = {
    .info = {"r2pcp", "non-convex", "alternating minimisation on the fixed-rank manifold",
             SUNDER_RPCA_MISSING, 1e-5, 500},
    .matrices = 1,
    .factors = 3,
    .solve = solve,
};
