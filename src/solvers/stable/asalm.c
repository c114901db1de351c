/* The alternating splitting augmented Lagrangian method (Tao and Yuan, 2011) for
 *
 *     min |L|_* + lambda |S|_1  subject to  L + S + N = M,  |N|_F <= noise:
 *
 * ADMM on three blocks. It has no proof of convergence, which vasalm.c pays for with speed.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Z = p->work[0], N = p->work[1];
    const double noise = sdr_noise(p), step = sdr_fixed_step(p);
    sdr_zero(N);
    sdr_zero(Z);
    double error;
    do {
        SET(L, {1, M}, {-1, S}, {-1, N}, {1, Z});
        sdr_shrink_spectrum(p, L, L, step);
        const double moved =
            SHRINK(S, band(p, p->lambda * step), {1, M}, {-1, L}, {-1, N}, {1, Z}).moved;
        into_ball(N, SET(N, {1, M}, {-1, L}, {-1, S}, {1, Z}).norm, noise);
        error = splitting_error(p, SET(Z, {1, Z}, {1, M}, {-1, L}, {-1, S}, {-1, N}).moved, moved);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_asalm = {
    .info = {"asalm", "stable", "three-block splitting with a noise ball", CONVEX, 1e-4, 5000},
    .matrices = 2,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
