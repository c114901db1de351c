/* The plain proximal gradient method for the problem of apg.c, with the same continuation on mu.
 * Without momentum the iterate trails further behind, so mu waits while an entry of S is
 * still on its way.
 */
#include "solvers/common/estimate.h"

static const double GROWTH = 1.1;      /* the divisor of mu at each step */
static const double TRAVELLING = 0.03; /* a move of an entry of S, over lambda mu */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, G = p->work[0];
    const double final_mu = sdr_mu(p);

    double mu = sdr_first_mu(p);
    SET(G, {1, L}, {1, S}, {-1, M});
    Change gradient, sparse = {0};
    double moved;
    do {
        mu = sdr_lower(p, mu, final_mu, sparse.peak > TRAVELLING * p->lambda * mu ? 1 : GROWTH);
        SET(L, {1, L}, {-0.5, G});
        sdr_shrink_spectrum(p, L, L, mu / 2);
        sparse = SHRINK(S, band(p, p->lambda * mu / 2), {1, S}, {-0.5, G});
        gradient = SET(G, {1, L}, {1, S}, {-1, M});
        moved = with_continuation(p, fmax(sparse.moved, gradient.moved), mu / final_mu);
    } while (sdr_continue(p, gradient.norm, moved));
}

const Solver sdr_pgm = {
    .info = {"pgm", "stable", "proximal gradient with continuation",
             CONVEX | SUNDER_RPCA_WARM_START, 1e-5, 5000},
    .matrices = 1,
    .solve = solve,
};
