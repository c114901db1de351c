/* LMaFit for matrix separation (Shen, Wen and Zhang, 2014): ADMM on
 *
 *     min |S|_1  subject to  U V' + S = M,
 *
 * with least squares for U and V.
 */
#include "solvers/nonconvex/least_deviation.h"

static void step(Fit *fit, Matrix X)
{
    sdr_fit_factors(&fit->p->svd, &fit->f, X, 0, 0);
}

static void solve(Problem *p)
{
    sdr_solve_least_deviation(p, step);
}

const Solver sdr_lmafit = {
    .info = {"lmafit", "non-convex", "ADMM on factors", SUNDER_RPCA_MISSING, 1e-7, 500},
    .matrices = 2,
    .factors = 2,
    .solve = solve,
};
