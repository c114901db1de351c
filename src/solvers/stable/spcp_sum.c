/* Stable pursuit as a sequence of flipped problems (Aravkin, Becker, Cevher and Olsen, 2014):
 *
 *     min |L|_* + lambda |S|_1  subject to  |L + S - M|_F <= noise.
 */
#include "solvers/stable/variational.h"

static void solve(Problem *p)
{
    sdr_solve_by_root_finding(p, FORM_SUM);
}

const Solver sdr_spcp_sum = {
    .info = {"spcp-sum", "stable", "Newton root finding over flip-sum", VARIATIONAL, 1e-5, 5000},
    .matrices = 4,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = sdr_sum_gap,
};
