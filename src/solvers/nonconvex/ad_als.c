/* Atomic decomposition alternating least squares (Gandy and Yamada, 2010), for the problem of
 * als.c. The step on L is ADMiRA's, and what remains of CoSaMP's on S is a threshold.
 */
#include "solvers/nonconvex/atoms.h"

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, COUNTED);
    Admira admira = {0};
    do
        sdr_keep_largest(&fit);
    while (sdr_continue_fit(&fit, sdr_admira_step(&fit, &admira)));
}

const Solver sdr_ad_als = {
    .info = {"ad-als", "non-convex", "greedy least squares over rank-one atoms",
             SUNDER_RPCA_MISSING, 1e-6, 500},
    .matrices = 2,
    .factors = 3,
    .solve = solve,
};
