/* Functions of small square matrices, in double, in the SVD's workspace. */
#ifndef SUNDER_SOLVERS_EIGEN_H
#define SUNDER_SOLVERS_EIGEN_H

#include "solvers/ops/spectrum.h"

/* Eigenvectors of the symmetric A, of which the upper triangle is read, in place; the eigenvalues
 * go to svd->values. Both are in falling order. */
void sdr_eigen(Svd *svd, double *A, int order);

/* Replaces the symmetric A by (A + shift I)^power, leaving out the eigenvalues that are negative
 * or lost in rounding. Returns the largest eigenvalue of A. */
double sdr_matrix_power(Svd *svd, Matrix A, double shift, double power);

/* Replaces the square A by the nearest orthogonal matrix. */
void sdr_nearest_rotation(Svd *svd, Matrix A);

/* Replaces the square A by its pseudo-inverse. */
void sdr_pseudo_inverse(Svd *svd, Matrix A);

/* The SVD of an A that is no wider than tall, and no taller than the shorter side. Leaves U in
 * svd->grams and the values in svd->values, and returns V'. */
double *sdr_small_svd(Svd *svd, Matrix A);

#endif
