/* Gradient descent on the manifold of matrices of rank r (Zhang and Yang, 2017) for
 *
 *     min |F(L - M)|_F^2 / 2,
 *
 * where F clears the entries that are among the largest of both their row and their column. With
 * X = L - eta F(L - M), and orthonormal bases U and V of L, the two retractions are
 *
 *     orthographic:  L = X V (U'X V)^-1 U'X
 *     projective:    L = the leading r terms of U U'X + X V V' - U U'X V V'.
 *
 * Unlike that of gd.c, its rate does not depend on the condition of L.
 */
#include "solvers/nonconvex/sparse_estimator.h"

static const double ETA = 0.9; /* 1 would be exact if F cleared nothing */

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    const Matrix X = p->L;
    do {
        const Factors f = fit.f;
        const Matrix XV = f.left[0], XU = f.right[0], core = f.square[0];
        sdr_keep_largest_by_lines(&fit);
        SET(X, {1, p->L}, {ETA, fit.R}, {-ETA, p->S});
        sdr_orthonormalize(f.U);
        sdr_orthonormalize(f.V);
        sdr_multiply(XV, 1, X, f.V, 0);
        sdr_multiply(XU, 1, transpose(X), f.U, 0);
        sdr_multiply(core, 1, transpose(f.U), XV, 0);
        if (p->given.retraction == SUNDER_RPCA_ORTHOGRAPHIC) {
            sdr_pseudo_inverse(&p->svd, core);
            sdr_multiply(f.U, 1, XV, core, 0);
            SET(f.V, {1, XU});
        } else {
            sdr_multiply(XV, -1, f.U, core, 1);
            sdr_multiply(X, 1, f.U, transpose(XU), 0);
            sdr_multiply(X, 1, XV, transpose(f.V), 1);
            sdr_svd(&p->svd, X, 0, f.rank);
            sdr_svd_vectors(&p->svd, X, f.U, XU);
            sdr_multiply(f.V, 1, transpose(X), f.U, 0);
        }
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_manifold = {
    .info = {"manifold", "non-convex", "gradient descent on the fixed-rank manifold", 0, 1e-6,
             1000},
    .matrices = 1,
    .factors = 2,
    .solve = solve,
};
