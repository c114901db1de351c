/* The sparse estimator of gd.c and manifold.c. */
#ifndef SUNDER_SOLVERS_SPARSE_ESTIMATOR_H
#define SUNDER_SOLVERS_SPARSE_ESTIMATOR_H

#include "solvers/nonconvex/factors.h"

/* S = the entries of R that are among the largest of both their row and their column, and well
 * outside the band. A line may hold the share of outliers that chance gives it. */
void sdr_keep_largest_by_lines(const Fit *fit);

#endif
