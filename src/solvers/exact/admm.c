/* Two-block ADMM with a fixed penalty (Yuan and Yang, 2013) for
 *
 *     min |L|_* + lambda |S|_1  subject to  L + S = M.
 *
 * It converges to the optimum for any penalty, but fits dense noise slowly. Z is the multiplier
 * over the penalty, and `step` the penalty's inverse.
 */
#include "solvers/common/duality.h"

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Z = p->work[0];
    const double step = sdr_fixed_step(p);
    sdr_zero(Z);
    double residual, moved;
    do {
        SET(L, {1, M}, {-1, S}, {1, Z});
        sdr_shrink_spectrum(p, L, L, step);
        moved = SHRINK(S, band(p, p->lambda * step), {1, M}, {-1, L}, {1, Z}).moved;
        residual = SET(Z, {1, Z}, {1, M}, {-1, L}, {-1, S}).moved;
    } while (sdr_continue(p, residual, splitting_error(p, residual, moved)));
}

const Solver sdr_admm = {
    .info = {"admm", "exact", "two-block ADMM with a fixed penalty", CONVEX, 1e-4, 5000},
    .matrices = 1,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
