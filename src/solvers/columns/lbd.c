/* Low-rank and block-sparse decomposition (Tang and Nehorai, 2011):
 *
 *     min |L|_* + kappa (1 - lambda) |L|_21 + kappa lambda |S|_21  subject to  L + S = M,
 *
 * where |X|_21 is the sum of the norms of the columns. It is an augmented Lagrangian method whose
 * step on L is solved by Douglas-Rachford.
 *
 * The published steps assume unit columns, so we measure them in the RMS norm of a column. A column
 * stays in L if it adds less than kappa (2 lambda - 1) of its norm to |L|_*. One of n columns of
 * rank r adds about sqrt(r/n), and a foreign one nearly 1. The published lambda of 0.61 leaves no
 * room at r/n = 0.04, and fails on some draws; we take 0.7, and more for few columns.
 */
#include "solvers/common/problem.h"

static const double KAPPA = 1.1, LAMBDA = 0.7, BETA = 0.2, FIRST_MU = 30, GROWTH = 1.1;
static const double INNER_TOLERANCE = 1e-6;
enum { INNER_STEPS = 20 };

/* Shortens each column of X by `length`. */
static void shrink_columns(Matrix X, double length)
{
    for (int j = 0; j < X.cols; j++) {
        const Matrix x = columns_of(X, j, 1);
        const double norm = NORM({1, x});
        SET(x, {norm > length ? 1 - length / norm : 0, x});
    }
}

/* L = argmin |L|_* + weight |L|_21 + mu |L - G|_F^2 / 2. */
static void step_on_low_rank(Problem *p, Matrix G, double weight, double mu, double unit)
{
    const Matrix L = p->L, A = p->work[2], X = p->work[3];
    const double beta = BETA * unit, c = 1 / (1 + beta * mu);
    SET(A, {1, G});
    for (int step = 0; step < INNER_STEPS; step++) {
        sdr_shrink_spectrum(p, L, A, beta);
        SET(X, {2 * c, L}, {-c, A}, {1 - c, G});
        shrink_columns(X, c * beta * weight);
        if (SET(A, {1, A}, {1, X}, {-1, L}).moved <= INNER_TOLERANCE * unit)
            break;
    }
}

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0], G = p->work[1];
    const double unit = p->norm / sqrt(M.cols), margin = fmin(2 / sqrt(M.cols), 1);
    const double lambda = p->state.lambda =
        fmin(given_or(p->given.lambda, fmax(LAMBDA, (1 + margin / KAPPA) / 2)), 1);

    p->lambda = usual_lambda(p); /* for the objective that is reported */

    sdr_sign(G, M);
    double mu = FIRST_MU / (unit * sdr_spectral_norm(&p->svd, G)), residual;
    sdr_zero(Y);
    do {
        SET(G, {1, M}, {-1, S}, {1 / mu, Y});
        step_on_low_rank(p, G, KAPPA * (1 - lambda), mu, unit);
        SET(S, {1, M}, {-1, L}, {1 / mu, Y});
        shrink_columns(S, KAPPA * lambda / mu);
        residual = NORM({1, M}, {-1, L}, {-1, S});
        SET(Y, {1, Y}, {mu, M}, {-mu, L}, {-mu, S});
        mu = fmin(mu * given_or(p->given.growth, GROWTH), 1 / sdr_negligible_weight(p));
    } while (sdr_continue(p, residual, residual));
}

const Solver sdr_lbd = {
    .info = {"lbd", "columns", "low-rank plus block-sparse: finds whole columns that don't belong",
             SUNDER_RPCA_OUTLYING_COLUMNS, 1e-7, 500},
    .matrices = 4,
    .solve = solve,
};
