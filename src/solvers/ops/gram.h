/* Singular values from the eigenvalues of X'X, which is summed over blocks of rows. */
#ifndef SUNDER_SOLVERS_GRAM_H
#define SUNDER_SOLVERS_GRAM_H

#include "solvers/ops/spectrum.h"

/* The eigenvectors of the Gram matrix of a tall X, of any width; the values go to svd->values. */
double *sdr_gram_eigen(Svd *svd, Matrix X);

/* The same for a single block of rows. */
double *sdr_block_eigen(Svd *svd, Matrix block);

/* sdr_svd() by this method, for the tall X. */
int sdr_gram_svd(Svd *svd, Matrix X, double threshold, int most);

/* The same in pieces, for a solver that fuses the sum with its own sweep. */
void sdr_gram_clear(Svd *svd);
void sdr_gram_add(Svd *svd, Matrix block, int lane, const Tile *tile);
int sdr_gram_solve(Svd *svd, double threshold, int most);

#endif
