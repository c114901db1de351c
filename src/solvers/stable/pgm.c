/* The plain proximal gradient method for the problem of apg.c, with the same continuation on mu.
 * Without momentum the iterate trails further behind, so mu waits while an entry of S is
 * still on its way.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

static const double GROWTH = 1.1;      /* the divisor of mu at each step */
static const double TRAVELLING = 0.02; /* a move of an entry of S, over lambda mu */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, R = p->work[0];
    const double final_mu = sdr_mu(p);

    double mu = sdr_first_mu(p);
    SET(R, {1, M}, {-1, L}, {-1, S});
    double residual, error, travel = 0; /* above 1, an entry is on its way */
    do {
        mu = sdr_lower(p, mu, final_mu, travel > 1 ? 1 : GROWTH);
        SET(L, {1, L}, {0.5, R});
        sdr_shrink_spectrum(p, L, L, mu / 2);
        const Change sparse = SHRINK(S, band(p, p->lambda * mu / 2), {1, S}, {0.5, R});
        const Change gradient = SET(R, {1, M}, {-1, L}, {-1, S});
        travel = sparse.peak / (TRAVELLING * p->lambda * mu);
        residual = gradient.norm;
        error =
            with_continuation(p, fmax(sparse.moved, gradient.moved), fmax(mu / final_mu, travel));
    } while (sdr_continue(p, residual, error));
}

const Solver sdr_pgm = {
    .info = {"pgm", "stable", "proximal gradient with continuation",
             CONVEX | SUNDER_RPCA_WARM_START, 1e-5, 5000},
    .matrices = 1,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
