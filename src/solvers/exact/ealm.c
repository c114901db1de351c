/* The exact augmented Lagrangian method (Lin, Chen, Wu and Ma, 2009) for
 *
 *     min |L|_* + lambda |S|_1  subject to  L + S = M.
 *
 * L and S alternate until they minimise the augmented Lagrangian; only then does the multiplier
 * move. Each alternation counts as an iteration.
 */
#include "solvers/common/duality.h"

static const double GROWTH = 6;       /* the authors' factor on mu */
static const double INNER_SLACK = 10; /* their inner tolerance over the outer one */
/* The penalty's own step is |M - L - S|: a move this much smaller no longer changes it. */
static const double INNER_SHARE = 0.002;
static const double TIGHT_STEP = 0.05; /* of the step of admm.c */

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0];
    double mu = 1 / sdr_spectral_norm(&p->svd, M);
    /* The multiplier converges at any penalty, but the alternation crawls at a high one. */
    const double least_step =
        is_tight(p->tolerance) ? TIGHT_STEP * sdr_fixed_step(p) : sdr_negligible_weight(p);
    sdr_sign(Y, M);
    SET(Y, {1 / sdr_dual_norm(p, Y), Y});

    double residual, moved;
    do {
        SET(L, {1, M}, {-1, S}, {1 / mu, Y});
        sdr_shrink_spectrum(p, L, L, 1 / mu);
        moved = SHRINK(S, band(p, p->lambda / mu), {1, M}, {-1, L}, {1 / mu, Y}).moved;
        residual = NORM({1, M}, {-1, L}, {-1, S});
        if (moved <= fmax(INNER_SLACK * p->tolerance * p->norm, INNER_SHARE * residual)) {
            SET(Y, {1, Y}, {mu, M}, {-mu, L}, {-mu, S});
            mu = fmin(mu * given_or(p->given.growth, GROWTH), 1 / least_step);
        }
    } while (sdr_continue(p, residual, fmax(residual, moved / INNER_SLACK)));
}

const Solver sdr_ealm = {
    .info = {"ealm", "exact", "exact augmented Lagrangian", CONVEX, 1e-7, 10000},
    .matrices = 1,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
