/* Low-rank and block-sparse decomposition (Tang and Nehorai, 2011):
 *
 *     min |L|_* + kappa (1 - lambda) |L|_21 + kappa lambda |S|_21  subject to  L + S = M,
 *
 * where |X|_21 is the sum of the norms of the columns, or of the rows. It is an augmented
 * Lagrangian method whose step on L is solved by Douglas-Rachford.
 *
 * The published steps assume unit columns, so we measure them in the RMS norm of a column. A column
 * stays in L if it adds less than kappa (2 lambda - 1) of its norm to |L|_*. One of n columns of
 * rank r adds about sqrt(r/n), and a foreign one nearly 1. The published lambda of 0.61 leaves no
 * room at r/n = 0.04, and fails on some draws; we take 0.7, and more for few columns.
 */
#include "solvers/columns/outlying.h"
#include "solvers/common/duality.h"

static const double KAPPA = 1.1, LAMBDA = 0.7, BETA = 0.2, FIRST_MU = 30, GROWTH = 1.1;
static const double INNER_TOLERANCE = 1e-6;
enum { INNER_STEPS = 20 };

/* L = argmin |L|_* + weight |L|_21 + mu |L - G|_F^2 / 2. */
static void step_on_low_rank(Problem *p, Matrix G, double weight, double mu, double unit)
{
    const Matrix L = p->L, A = p->work[2], X = p->work[3];
    const double beta = BETA * unit, c = 1 / (1 + beta * mu);
    SET(A, {1, G});
    for (int step = 0; step < INNER_STEPS; step++) {
        sdr_shrink_spectrum(p, L, A, beta);
        SHRINK(X, lines_within(p, c * beta * weight), {2 * c, L}, {-c, A}, {1 - c, G});
        if (SET(A, {1, A}, {1, X}, {-1, L}).moved <=
            fmin(INNER_TOLERANCE, 10 * p->tolerance) * unit)
            break;
    }
}

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0], G = p->work[1];
    const double lines = (double)p->groups.count;
    const double unit = p->norm / sqrt(lines), margin = fmin(2 / sqrt(lines), 1);
    const double kappa = p->state.kappa = given_or(p->given.kappa, KAPPA);
    const double lambda = p->state.lambda =
        fmin(given_or(p->given.lambda, fmax(LAMBDA, (1 + margin / kappa) / 2)), 1);

    p->lambda = sdr_usual_lambda(p); /* for the objective that is reported */

    sdr_sign(G, M);
    double mu = FIRST_MU / (unit * sdr_spectral_norm(&p->svd, G)), residual, moved;
    sdr_zero(Y);
    do {
        SET(G, {1, M}, {-1, S}, {1 / mu, Y});
        step_on_low_rank(p, G, kappa * (1 - lambda), mu, unit);
        moved = SHRINK(S, lines_within(p, kappa * lambda / mu), {1, M}, {-1, L}, {1 / mu, Y}).moved;
        residual = NORM({1, M}, {-1, L}, {-1, S});
        SET(Y, {1, Y}, {mu, M}, {-mu, L}, {-mu, S});
        const double step =
            sdr_next_step(p, 1 / mu, given_or(p->given.growth, GROWTH), residual, moved);
        mu = 1 / fmax(step, sdr_negligible_weight(p));
    } while (sdr_continue(p, residual, residual));
    sdr_mark_outlying(p);
}

/* Y is feasible if its columns are within kappa lambda, and it is the sum of a matrix of spectral
 * norm 1 and one with columns within kappa (1 - lambda). The inner steps left the first in A - L.
 */
static double gap(Problem *p)
{
    const Matrix L = p->L, Y = p->work[0], B = p->work[1], A = p->work[2];
    const double on_s = p->state.kappa * p->state.lambda, on_l = p->state.kappa - on_s;
    const double beta = BETA * p->norm / sqrt((double)p->groups.count);
    CLIP(B, lines_within(p, on_l), {1, Y}, {-1 / beta, A}, {1 / beta, L});
    SET(B, {1, Y}, {-1, B});
    const double scale = fmax(fmax(sdr_exact_spectral_norm(&p->svd, B), 1),
                              sdr_excess(Y, lines_within(p, 0)).peak / on_s);
    SET(B, {1, p->M}, {-1, L});
    const double upper = p->state.nuclear_norm + on_l * sdr_excess(L, lines_within(p, 0)).sum +
                         on_s * sdr_excess(B, lines_within(p, 0)).sum;
    return relative_gap(upper, sdr_dot(p->M, Y) / scale);
}

const Solver sdr_lbd = {
    .info = {"lbd", "columns", "low-rank plus block-sparse: finds whole columns that don't belong",
             SUNDER_RPCA_OUTLYING_COLUMNS, 1e-7, 500},
    .matrices = 4,
    .solve = solve,
    .gap = gap,
};
