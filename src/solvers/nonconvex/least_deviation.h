/* ADMM on min |S|_1 subject to U V' + S = M, but for its step on the factors. */
#ifndef SUNDER_SOLVERS_LEAST_DEVIATION_H
#define SUNDER_SOLVERS_LEAST_DEVIATION_H

#include "solvers/nonconvex/factors.h"

/* Brings U V' nearer to X. */
typedef void FactorStep(Fit *fit, Matrix X);

/* Uses two work matrices. */
void sdr_solve_least_deviation(Problem *p, FactorStep *step);

#endif
