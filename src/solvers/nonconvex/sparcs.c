/* SpaRCS (Waters, Sankaranarayanan and Baraniuk, 2011) for
 *
 *     min |A(L + S) - b|  subject to  rank(L) <= r,  |S|_0 <= s:
 *
 * a step of ADMiRA on L and a step of CoSaMP on S, in turn. With s = 0 it is ADMiRA, and with r = 0
 * CoSaMP. Without an operator it takes the steps of ad_als.c. Our choice: the rank and the support
 * fill up gradually, as factors.h explains.
 */
#include "solvers/nonconvex/atoms.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    Admira admira = {0};
    do
        sdr_cosamp_step(&fit, 2 * fit.count);
    while (sdr_continue_fit(&fit, fit.f.rank ? sdr_admira_step(&fit, &admira) : 0));
}

const Solver sdr_sparcs = {
    .info = {"sparcs", "non-convex", "CoSaMP and ADMiRA in turn, for compressive measurements",
             SUNDER_RPCA_MISSING | SUNDER_RPCA_OPERATOR, 1e-6, 1000},
    .matrices = 2,
    .more_matrices = sdr_greedy_matrices,
    .factors = 3,
    .needs = NEEDS_RANK | NEEDS_SPARSITY,
    .solve = solve,
};
