/* The flipped max form (Aravkin, Becker, Cevher and Olsen, 2014):
 *
 *     min |L + S - M|_F^2 / 2  subject to  |L|_* <= tau,  lambda |S|_1 <= tau.
 *
 * The two bounds are separate, so each block is projected alone, in a quasi-Newton step.
 */
#include "solvers/stable/variational.h"

static void solve(Problem *p)
{
    sdr_solve_flipped(p, FORM_MAX);
}

const Solver sdr_flip_max = {
    .info = {"flip-max", "stable", "quasi-Newton with a bound on each norm", VARIATIONAL, 1e-6,
             5000},
    .matrices = 3,
    .needs = NEEDS_TAU | NEEDS_LAMBDA,
    .solve = solve,
    .gap = sdr_max_gap,
};
