/* The partially smoothed proximal gradient method (Aybat, Goldfarb and Ma, 2014) for
 *
 *     min f(A) + lambda |S|_1  subject to  |A + S - M|_F <= noise,
 *
 * where f is the nuclear norm smoothed by nu. A gradient step of length nu on f is a threshold of
 * the singular values; the rest is one exact proximal step; both are accelerated. A fixed nu is
 * either slow or biased, so it falls until it hides below the tolerance. We return the thresholded
 * A, which is low-rank.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"
#include "solvers/ops/balls.h"

static const double GROWTH = 1.1; /* the divisor of nu at each step */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, A = p->work[0], Z = p->work[1], move = p->work[2];
    const double noise = sdr_noise(p), final_nu = sdr_negligible_weight(p);
    double nu = sdr_spectral_norm(&p->svd, M), t = 1, error;
    sdr_zero(A);
    sdr_zero(Z);
    do {
        nu = sdr_lower(p, nu, final_nu, GROWTH);
        sdr_shrink_spectrum(p, L, Z, nu);
        SET(move, {1, A});
        SET(A, {1, L});
        sdr_prox_noise_ball(A, S, M, band(p, p->lambda * nu), noise);

        error = with_continuation(p, SET(move, {1, A}, {-1, move}).norm, nu / final_nu);

        SET(Z, {1, A}, {-1, Z});
        if (sdr_dot(Z, move) < 0)
            t = 1;
        SET(Z, {1, A}, {momentum(&t), move});
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

/* The proximal step moved L to A along a multiplier. */
static double gap(Problem *p)
{
    SET(p->work[2], {1, p->work[0]}, {-1, p->L});
    return sdr_gap(p, p->work[2]);
}

const Solver sdr_pspg = {
    .info = {"pspg", "stable", "partially smoothed proximal gradient", CONVEX, 1e-5, 2000},
    .matrices = 3,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = gap,
};
