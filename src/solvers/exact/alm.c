/* Alternating linearisation (Goldfarb, Ma and Scheinberg, 2013) for
 *
 *     min |L|_* + g(S)  subject to  L + S = M,
 *
 * where g is lambda |S|_1 smoothed by nu. It is ADMM with a second move of the multiplier between
 * the two blocks, so that Y is in turn a subgradient of each term. The step falls from |M|_2, and
 * nu is small enough to hide below the tolerance.
 */
#include "solvers/common/duality.h"

static const double GROWTH = 1.2; /* the step's divisor */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0];
    const double nu = sdr_negligible_weight(p);
    double step = sdr_spectral_norm(&p->svd, M), residual, moved;
    sdr_zero(Y);
    do {
        step = sdr_lower(p, step, nu, GROWTH);
        SET(L, {1, M}, {-1, S}, {step, Y});
        sdr_shrink_spectrum(p, L, L, step);
        SET(Y, {1, Y}, {1 / step, M}, {-1 / step, L}, {-1 / step, S});

        /* The proximal map of g, whose gradient at the new S is the new Y. */
        const Matrix T = p->work[1];
        SET(T, {1, M}, {-1, L}, {step, Y});
        CLIP(Y, band(p, p->lambda), {1 / (step + nu), T});
        moved = SET(S, {1, T}, {-step, Y}).moved;
        residual = NORM({1, M}, {-1, L}, {-1, S});
    } while (sdr_continue(p, residual, fmax(residual, moved)));
    SHRINK(S, band(p, p->lambda * nu), {1, S}); /* what the smoothing left in every entry */
}

const Solver sdr_alm = {
    .info = {"alm", "exact", "alternating linearisation", CONVEX, 1e-6, 2000},
    .matrices = 2,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
