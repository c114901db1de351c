/* ADMM with an increasing penalty (Aybat and Iyengar, 2015), also called NSA, for
 *
 *     min |L|_* + lambda |S|_1  subject to  |A + S - M|_F <= noise,  A = L.
 *
 * Splitting L leaves two blocks. The penalty grows geometrically at first and then linearly, so
 * that the sum of its inverses diverges, as the proof needs.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"
#include "solvers/ops/balls.h"

static const double GROWTH = 1.25;
static const double GEOMETRIC_RANGE = 1e4; /* of the penalty, over its first value */
static const double TRAVELLING = 0.25; /* it waits after such a move of an entry, over the band */
static const double IMBALANCE = 4;     /* or while A moves this many times its distance from L */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0], A = p->work[1], last = p->work[2];
    const double noise = sdr_noise(p), first = 1.25 / sdr_spectral_norm(&p->svd, M);
    const double growth = given_or(p->given.growth, GROWTH);
    double beta = first, error;
    sdr_zero(A);
    sdr_zero(Y);
    sdr_zero(last);
    do {
        SET(L, {1, A}, {1 / beta, Y});
        sdr_shrink_spectrum(p, L, L, 1 / beta);
        SET(A, {1, L}, {-1 / beta, Y});
        sdr_prox_noise_ball(A, S, M, band(p, p->lambda / beta), noise);
        const double gap = SET(Y, {1, Y}, {beta, A}, {-beta, L}).moved / beta;
        const Change change = SET(last, {1, A});
        error = fmax(gap, change.moved);
        if (is_tight(p->tolerance))
            beta = 1 / sdr_next_step(p, 1 / beta, growth, gap, change.moved);
        else if (change.peak <= TRAVELLING * p->lambda / beta && change.moved <= IMBALANCE * gap)
            beta += fmin(beta, GEOMETRIC_RANGE * first) * (growth - 1);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_admip = {
    .info = {"admip", "stable", "ADMM with an increasing penalty (NSA)", CONVEX, 1e-6, 2000},
    .matrices = 3,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
