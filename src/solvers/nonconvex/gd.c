/* Gradient descent on the factors (Yi, Park, Chen and Caramanis, 2016) of
 *
 *     |U V' + S - M|_F^2 / 2 + |U'U - V'V|_F^2 / 8,
 *
 * where S holds the entries of M - U V' that are among the largest of both their row and their
 * column. Our choices: a line may hold the share of outliers that chance gives it, in place of a
 * fixed multiple of the mean, the start is that of factors.h, the step follows the size of the
 * factors, and the factors are not projected on a set of bounded rows, whose bound the caller could
 * not know.
 */
#include "solvers/nonconvex/sparse_estimator.h"

/* Over the largest singular value; up to 1 is stable near the end. */
static const double STEP = 0.7;

/* The square of the larger factor's spectral norm. */
static double largest_square(Problem *p, const Factors *f)
{
    sdr_multiply(f->square[0], 1, transpose(f->U), f->U, 0);
    sdr_multiply(f->square[1], 1, transpose(f->V), f->V, 0);
    return fmax(sdr_matrix_power(&p->svd, f->square[0], 0, 1),
                sdr_matrix_power(&p->svd, f->square[1], 0, 1));
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    const Matrix G = p->L;
    do {
        const Factors f = fit.f;
        const Matrix imbalance = f.square[0];
        const double step = STEP / fmax(largest_square(p, &f), p->tolerance * p->norm);
        sdr_keep_largest_by_lines(&fit);
        SET(G, {step, fit.R}, {-step, p->S});
        sdr_multiply(imbalance, 1, transpose(f.U), f.U, 0);
        sdr_multiply(imbalance, -1, transpose(f.V), f.V, 1);
        sdr_multiply(f.left[0], 1, G, f.V, 0);
        sdr_multiply(f.left[0], -step / 2, f.U, imbalance, 1);
        sdr_multiply(f.right[0], 1, transpose(G), f.U, 0);
        sdr_multiply(f.right[0], step / 2, f.V, imbalance, 1);
        SET(f.U, {1, f.U}, {1, f.left[0]});
        SET(f.V, {1, f.V}, {1, f.right[0]});
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_gd = {
    .info = {"gd", "non-convex", "gradient descent on factors with a sparse estimator", 0, 1e-5,
             2000},
    .matrices = 1,
    .factors = 2,
    .solve = solve,
};
