/* The accelerated proximal gradient method with continuation (Lin, Ganesh, Wright, Wu, Chen and
 * Ma, 2009) for
 *
 *     min mu (|L|_* + lambda |S|_1) + |L + S - M|_F^2 / 2.
 *
 * A gradient step of 1/2 from the extrapolated pair depends only on its difference D = L - S:
 *
 *     L = svt((M + D) / 2, mu / 2),  S = shrink((M - D) / 2, lambda mu / 2)
 *
 * while mu falls from |M|_2 to its final value. We add a restart of the momentum whenever it
 * points uphill, which makes the last steps converge linearly.
 * They stop on the size of the gradient step. A cold start also waits for the momentum to die down;
 * a warm one leaves that to the next solve.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

/* The divisor of mu at each step: the usual one, and one for when most columns start at their
 * answer. What that leaves undone at a large mu is slow to mend at a small one, so it is modest. */
static const double GROWTH = 1 / 0.9, WARM_GROWTH = 1.17;

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, X = p->work[0], D = p->work[1], move = p->work[2];
    const double final_mu = sdr_mu(p);
    double mu = sdr_first_mu(p), t = 1, error;
    SET(D, {1, L}, {-1, S});
    sdr_zero(move);
    do {
        mu = sdr_lower(p, mu, final_mu, p->warm ? WARM_GROWTH : GROWTH);
        const double weight = momentum(&t);
        SET(X, {0.5, M}, {0.5, D}, {weight / 2, move});
        sdr_shrink_spectrum(p, L, X, mu / 2);
        SHRINK(S, band(p, p->lambda * mu / 2), {1, M}, {-1, X});

        const double step = SET(X, {1, L}, {-1, S}, {-1, D}, {-weight, move}).norm;
        const double moved = SET(move, {1, X}, {weight, move}).norm;
        SET(D, {1, L}, {-1, S});
        if (sdr_dot(X, move) < 0)
            t = 1;
        /* Where L and S trade an entry, D moves sqrt(2) times as far as the pair. */
        error = with_continuation(p, p->warm ? step / M_SQRT2 : fmax(step, moved), mu / final_mu);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_apg = {
    .info = {"apg", "stable", "accelerated proximal gradient with continuation",
             CONVEX | SUNDER_RPCA_WARM_START, 1e-7, 2000},
    .matrices = 3,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = sdr_gap_by_residual,
};
