/* Alternating minimisation (Gu, Wang and Liu, 2016) for
 *
 *     min |A(U V' + S) - b|^2  subject to  |S|_0 <= s,
 *
 * for a sensing operator A. U and V are each minimised exactly: by normal equations, which with
 * missing entries every row of a factor has of its own, or with an operator by conjugate gradients.
 * The exact step on S is then a hard problem, and one of CoSaMP stands in. The start is our choice.
 */
#include "solvers/common/sensing.h"
#include "solvers/nonconvex/atoms.h"

typedef struct Side {
    Factors f; /* V is orthonormal */
    bool transposed;
} Side;

/* Leaves the U of X in the factors. */
static void project_on_side(Matrix X, const void *subspace)
{
    const Side *side = subspace;
    const Matrix view = side->transposed ? transpose(X) : X;
    sdr_multiply(side->f.U, 1, view, side->f.V, 0);
    sdr_multiply(view, 1, side->f.U, transpose(side->f.V), 0);
}

static void fit_measurements(Problem *p, const Side *side)
{
    sdr_orthonormalize(side->f.V);
    sdr_least_squares(p, p->L, project_on_side, side);
    project_on_side(p->L, side);
}

static void fit_entries(Fit *fit)
{
    Problem *p = fit->p;
    const Matrix X = p->L, W = p->work[1];
    const Factors swapped = sdr_swapped(&fit->f);
    SET(X, {1, p->M}, {-1, p->S});
    if (p->missing) {
        sdr_huber_weights(p, W, X, INFINITY);
        sdr_fit_weighted(p, &fit->f, X, W);
        sdr_fit_weighted(p, &swapped, transpose(X), transpose(W));
    } else {
        sdr_fit_factors(&p->svd, &fit->f, X, 0, 0);
    }
    sdr_multiply(p->L, 1, fit->f.U, transpose(fit->f.V), 0);
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    do {
        sdr_cosamp_step(&fit, fit.count);
        if (!is_measured(p)) {
            fit_entries(&fit);
        } else if (fit.f.rank) {
            fit_measurements(p, &(Side){fit.f, false});
            fit_measurements(p, &(Side){sdr_swapped(&fit.f), true});
        }
    } while (sdr_continue_fit(&fit, 0));
}

const Solver sdr_altmin = {
    .info = {"altmin", "non-convex",
             "alternating minimisation over the observed entries or measurements",
             SUNDER_RPCA_MISSING | SUNDER_RPCA_OPERATOR, 1e-5, 500},
    .matrices = 2,
    .more_matrices = sdr_greedy_matrices,
    .factors = 2,
    .needs = NEEDS_RANK | NEEDS_SPARSITY,
    .solve = solve,
};
