/* Leading singular values, and matrices rebuilt from them.
 *
 * Every method finds only the singular vectors V of the shorter side. For a tall X, changing each
 * singular value s to f(s) is then the product X V diag(f(s) / s) V', which is done in blocks of
 * rows that stay in cache. A wide X is treated as its transpose.
 */
#ifndef SUNDER_SOLVERS_SVD_H
#define SUNDER_SOLVERS_SVD_H

#include "solvers/ops/eigen.h"
#include "solvers/ops/gram.h"

void sdr_svd_init(Svd *svd, Layout *layout, Engine *engine, int rows, int cols,
                  SunderRpcaSvd method);

/* Forgets the vectors and the rank of earlier calls. */
void sdr_svd_restart(Svd *svd);

/* Finds the singular values of X above `threshold`, at most `most`, and returns their number. */
int sdr_svd(Svd *svd, Matrix X, double threshold, int most);

/* L = the first `rank` terms of X, each value lowered by `shift`; L may be X. Returns |L|_*. */
double sdr_svd_rebuild(Svd *svd, Matrix L, Matrix X, int rank, double shift);

/* The leading singular vectors of X, as many as U and V have columns. */
void sdr_svd_vectors(Svd *svd, Matrix X, Matrix U, Matrix V);

/* The same with the values, from scratch and orthonormal to rounding however small the values are.
 */
void sdr_svd_factors(Svd *svd, Matrix X, Matrix U, double *values, Matrix V);

/* The first may fall a little short, as a partial method does; the second never. */
double sdr_spectral_norm(Svd *svd, Matrix X);
double sdr_exact_spectral_norm(Svd *svd, Matrix X);

/* The pieces of the above, for a solver that fuses them with its own sweep. */
bool sdr_svd_prefers_gram(const Svd *svd);
double sdr_filter_prepare(Svd *svd, int rank, double shift);
void sdr_filter_block(const Svd *svd, Matrix out, Matrix block, const Tile *tile);

#endif
