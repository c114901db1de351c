/* A few leading singular values, without the cost of them all. */
#ifndef SUNDER_SOLVERS_PARTIAL_SVD_H
#define SUNDER_SOLVERS_PARTIAL_SVD_H

#include "solvers/ops/spectrum.h"

/* sdr_svd() by iteration on `width` vectors of the tall X. Returns -1 if they are too few. */
int sdr_svd_partial(Svd *svd, Matrix X, double threshold, int most, int width);

#endif
