/* The variant of ASALM that is proven to converge (Tao and Yuan, 2011), for the problem of
 * asalm.c. After the noise block, L and S each take a linearised step from the same multiplier.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

static const double ETA = 2.01; /* the proof needs more than 2, the number of linearised blocks */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Z = p->work[0], N = p->work[1], G = p->work[2];
    const double noise = sdr_noise(p), step = sdr_fixed_step(p);
    sdr_zero(Z);
    double error;
    do {
        SET(G, {1, M}, {-1, L}, {-1, S}, {1, Z});
        into_ball(N, SET(N, {1, G}).norm, noise);
        SET(G, {1 / ETA, G}, {-1 / ETA, N});
        const double moved = SHRINK(S, band(p, p->lambda * step / ETA), {1, S}, {1, G}).moved;
        SET(L, {1, L}, {1, G});
        sdr_shrink_spectrum(p, L, L, step / ETA);
        error = splitting_error(p, SET(Z, {1, Z}, {1, M}, {-1, L}, {-1, S}, {-1, N}).moved, moved);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_vasalm = {
    .info = {"vasalm", "stable", "linearised three-block splitting", CONVEX, 1e-4, 5000},
    .matrices = 3,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
