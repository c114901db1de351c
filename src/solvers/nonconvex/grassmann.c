/* Weighted completion on the Grassmann manifold (Boumal and Absil, 2011; (58) of Ma and Aybat,
 * 2018):
 *
 *     min over the span of U of  min over V of  sum W_ij (U V' - M)_ij^2 / 2.
 *
 * V is eliminated column by column, so the gradient -(W o R) V is already horizontal. Our choices:
 * the step is along it, preconditioned by (V'V)^-1, and as long as is best for the present V; the
 * weight of a missing entry is 0; and the weights are renewed at every step, as those of a Huber
 * penalty in the shared band, which makes the completion robust. S is what lies outside the band.
 */
#include "solvers/nonconvex/factors.h"

static void fit_right(Problem *p, const Factors *f, Matrix W)
{
    const Factors swapped = sdr_swapped(f);
    sdr_orthonormalize(f->U);
    sdr_fit_weighted(p, &swapped, transpose(p->M), transpose(W));
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Matrix W = p->work[1], X = p->L, Y = p->S;
    do {
        const Factors f = fit.f;
        const Matrix descent = f.left[0], direction = f.left[1];
        sdr_huber_weights(p, W, fit.R, fit.width);
        fit_right(p, &f, W);

        SET(X, {1, p->M});
        sdr_multiply(X, -1, f.U, transpose(f.V), 1);
        sdr_multiply_entries(X, X, W);
        sdr_multiply(descent, 1, X, f.V, 0);
        sdr_multiply(f.square[0], 1, transpose(f.V), f.V, 0);
        sdr_matrix_power(&p->svd, f.square[0], 0, -1);
        sdr_multiply(direction, 1, descent, f.square[0], 0);

        sdr_multiply(X, 1, direction, transpose(f.V), 0);
        sdr_multiply_entries(Y, X, W);
        const double curvature = sdr_dot(X, Y);
        SET(f.U, {1, f.U},
            {curvature > 0 ? sdr_dot(descent, direction) / curvature : 0, direction});
        sdr_multiply(X, 1, f.U, transpose(f.V), 0);
        SHRINK(p->S, fit_band(&fit), {1, p->M}, {-1, X});
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_grassmann = {
    .info = {"grassmann", "non-convex", "reweighted completion on the Grassmann manifold",
             SUNDER_RPCA_MISSING, 1e-5, 1000},
    .matrices = 2,
    .factors = 3,
    .solve = solve,
};
