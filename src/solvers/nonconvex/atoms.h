/* The greedy steps of ADMiRA and CoSaMP, as Gandy and Yamada (2010) give them in their section 4.
 */
#ifndef SUNDER_SOLVERS_ATOMS_H
#define SUNDER_SOLVERS_ATOMS_H

#include "solvers/nonconvex/factors.h"

/* For Solver.more_matrices: the steps use two work matrices, and with an operator these too. */
int sdr_greedy_matrices(const SunderRpcaSettings *settings);

/* Starts as 0. The atoms u v' of L are the first `kept` columns of U and V. */
typedef struct Admira {
    int kept;
    double misfit;
    bool stalled;
} Admira;

/* To the atoms of L adds the 2r leading atoms of the gradient, fits the data by a weighted sum of
 * them all, and keeps the leading r of that sum. The truncation can undo such a step for ever, so
 * once the misfit stalls we fit within the tangent space at L instead. Returns the error
 * to go on with. Needs three pairs of factors. */
double sdr_admira_step(Fit *fit, Admira *admira);

/* To the support of S adds the `added` largest entries of R - S, fits the data there, and keeps the
 * largest entries of that fit, as sdr_keep_largest() does. We then fit those again, and keep the
 * old support if that was better, so that the steps can come to rest. */
void sdr_cosamp_step(Fit *fit, double added);

#endif
