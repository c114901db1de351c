/* Duality gaps of exact pursuit, of its form with a ball of noise, and of its penalty form.
 *
 * Any Y with |Y|_2 <= 1 and |Y|_inf <= lambda proves that no answer costs less than
 *
 *     <M, Y> - noise |Y|_F - mu |Y|_F^2 / 2,
 *
 * so a multiple of a solver's multiplier bounds how far it is from the optimum.
 */
#ifndef SUNDER_SOLVERS_DUALITY_H
#define SUNDER_SOLVERS_DUALITY_H

#include "solvers/common/problem.h"

/* What the bound needs to know of a multiplier, at any positive scale. */
typedef struct Multiplier {
    double spectral, largest, norm, along; /* |Y|_2, |Y|_inf, |Y|_F and <M, Y> */
} Multiplier;

/* The relative gap in the form that Problem.state has the parameters of. */
double sdr_gap_of(const Problem *p, Multiplier y, double l1);

/* The same from Y itself, whose missing entries it clears. */
double sdr_gap(Problem *p, Matrix Y);

/* A solver that smooths the problem by a vanishing weight reads its multiplier off a residual that
 * is lost in rounding, however good its answer. For the proof that a tight tolerance asks for, it
 * takes these as Solver.more_matrices, in which ADMM on a copy of the answer seeks a better one.
 * The second returns the lesser of the gap given and that one's. L and S stay as they are. */
int sdr_witness_matrices(const SunderRpcaSettings *settings);
double sdr_witness(Problem *p, double gap);

/* For Solver.gap: the first work matrix holds a multiplier, or it is free for the residual. */
double sdr_gap_by_multiplier(Problem *p);
double sdr_gap_by_residual(Problem *p);

/* The first, for a solver that does not know |L|_*. */
double sdr_gap_without_svd(Problem *p);

static inline double relative_gap(double upper, double lower)
{
    return upper > 0 ? fmin(fabs(upper - lower) / upper, 1) : 0;
}

#endif
