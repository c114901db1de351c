/* Fast alternating linearisation (Goldfarb, Ma and Scheinberg, 2013) for the problem of alm.c.
 *
 * From an extrapolated point Z of S, it minimises over L with g linearised at Z, then over S with
 * the nuclear norm linearised at L. The rate of 1/k^2 needs a step no longer than the smoothing
 * nu, so here the two are equal and fall together. The momentum restarts when it points uphill.
 */
#include "solvers/common/duality.h"

static const double GROWTH = 1.15; /* the divisor of nu at each step */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, G = p->work[0], Z = p->work[1], last = p->work[2];
    const double final_nu = sdr_negligible_weight(p);
    double nu = sdr_spectral_norm(&p->svd, M), t = 1, residual, moved;
    sdr_zero(Z);
    do {
        nu = sdr_lower(p, nu, final_nu, GROWTH);
        CLIP(G, band(p, p->lambda * nu), {1, Z}); /* nu times the gradient of g */
        SET(G, {1, M}, {-1, Z}, {1, G});
        sdr_shrink_spectrum(p, L, G, nu);

        SET(last, {1, S});
        SET(S, {1, M}, {-2, L}, {1, G}); /* M - L, plus nu times the subgradient G - L */
        CLIP(G, band(p, p->lambda * nu), {0.5, S});
        SET(S, {1, S}, {-1, G});

        SET(Z, {1, S}, {-1, Z});
        moved = SET(last, {1, S}, {-1, last}).norm;
        if (sdr_dot(Z, last) < 0)
            t = 1;
        SET(Z, {1, S}, {momentum(&t), last});
        residual = NORM({1, M}, {-1, L}, {-1, S});
    } while (sdr_continue(p, residual, with_continuation(p, fmax(residual, moved), nu / final_nu)));
    SHRINK(S, band(p, p->lambda * nu), {1, S});
}

const Solver sdr_falm = {
    .info = {"falm", "exact", "accelerated alternating linearisation", CONVEX, 1e-5, 2000},
    .matrices = 3,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
