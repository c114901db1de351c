/* The linear operator A between L + S and the data b. Without one from the caller, A picks the
 * entries that are not missing. */
#ifndef SUNDER_SOLVERS_SENSING_H
#define SUNDER_SOLVERS_SENSING_H

#include "solvers/common/problem.h"

/* Finds the gain and the norm of the caller's operator, using L. False if it is 0 or not finite. */
bool sdr_calibrate_sensing(Problem *p);

/* X = A'y, for the caller's operator. */
void sdr_back_project(Problem *p, Matrix X, Matrix y);

/* Replaces X by the gradient there of the misfit of A X - b: half its squared norm, or its Huber
 * penalty. Returns the square root of twice the misfit. */
double sdr_misfit_gradient(Problem *p, Matrix X);

/* Replaces X by its orthogonal projection on a subspace. */
typedef void Projector(Matrix X, const void *subspace);

/* Minimises |A (L + S) - b| over X, which is L or S, within the subspace, by conjugate gradients
 * from the projection of X. Uses work matrices 1 to 3. */
void sdr_least_squares(Problem *p, Matrix X, Projector *project, const void *subspace);

#endif
