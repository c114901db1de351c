/* The flipped sum form (Aravkin, Becker, Cevher and Olsen, 2014):
 *
 *     min |L + S - M|_F^2 / 2  subject to  |L|_* + lambda |S|_1 <= tau.
 *
 * The singular values of L and the entries of S are projected together, on one weighted l1 ball.
 */
#include "solvers/stable/variational.h"

static void solve(Problem *p)
{
    sdr_solve_flipped(p, FORM_SUM);
}

const Solver sdr_flip_sum = {
    .info = {"flip-sum", "stable", "spectral projected gradient with a joint bound", VARIATIONAL,
             1e-6, 5000},
    .matrices = 4,
    .needs = NEEDS_TAU,
    .solve = solve,
    .gap = sdr_sum_gap,
};
