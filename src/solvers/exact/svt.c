/* Iterative thresholding (Wright, Ganesh, Rao, Peng and Ma, 2009): ascent on the dual of
 *
 *     min |L|_* + lambda |S|_1 + (|L|_F^2 + |S|_F^2) / (2 tau)  subject to  L + S = M,
 *
 * which comes closer to exact pursuit, and takes longer, the larger tau is.
 */
#include "solvers/common/duality.h"

static const double STEP = 0.9; /* the dual gradient's Lipschitz constant is 2, so below 1 */
/* Over J(M). The squares then tilt the subgradients of L and S by at most its inverse. */
static const double TAU = 8;

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0];
    const double scale = sdr_dual_norm(p, M);
    const double tau = p->state.tau = given_or(p->given.tau, TAU * scale);
    SET(Y, {tau / scale, M}); /* skips the steps in which both parts would stay zero */
    double residual;
    do {
        sdr_shrink_spectrum(p, L, Y, tau);
        SHRINK(S, band(p, p->lambda * tau), {1, Y});
        residual = SET(Y, {1, Y}, {STEP, M}, {-STEP, L}, {-STEP, S}).moved / STEP;
    } while (sdr_continue(p, residual, against_low_rank(p, residual)));
}

/* Of its own problem, for which L and S are the exact answer to Y. */
static double gap(Problem *p)
{
    const Matrix L = p->L, S = p->S, Y = p->work[0];
    const double squares = (sdr_dot(L, L) + sdr_dot(S, S)) / 2;
    const double upper =
        p->state.tau * (p->state.nuclear_norm + p->lambda * l1_norm(p, S)) + squares;
    return relative_gap(upper, upper + sdr_dot(Y, p->M) - sdr_dot(Y, L) - sdr_dot(Y, S));
}

const Solver sdr_svt = {
    .info = {"svt", "exact", "iterative thresholding", CONVEX, 5e-3, 20000},
    .matrices = 1,
    .solve = solve,
    .gap = gap,
};
