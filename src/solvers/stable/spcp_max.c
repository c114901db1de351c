/* The max form of stable pursuit (Aravkin, Becker, Cevher and Olsen, 2014):
 *
 *     min max(|L|_*, lambda |S|_1)  subject to  |L + S - M|_F <= noise.
 *
 * The best lambda is |L|_* / |S|_1 of the true parts, which is easier to guess than the sum form's.
 */
#include "solvers/stable/variational.h"

static void solve(Problem *p)
{
    sdr_solve_by_root_finding(p, FORM_MAX);
}

const Solver sdr_spcp_max = {
    .info = {"spcp-max", "stable", "Newton root finding over flip-max", VARIATIONAL, 1e-5, 5000},
    .matrices = 3,
    .needs = NEEDS_LAMBDA,
    .solve = solve,
    .gap = sdr_max_gap,
};
