/* Matrix products, split over the threads, and orthonormal bases. */
#ifndef SUNDER_SOLVERS_ALGEBRA_H
#define SUNDER_SOLVERS_ALGEBRA_H

#include "solvers/ops/view.h"

/* C = alpha A B + beta C, for any views. The first is threaded; the second is for use in a job. */
void sdr_multiply(Matrix C, double alpha, Matrix A, Matrix B, double beta);
void sdr_multiply_here(Matrix C, double alpha, Matrix A, Matrix B, double beta);

/* Replaces the columns by an orthonormal basis whose first k span the first k. */
void sdr_orthonormalize(Matrix A);

#endif
