/* A few leading singular values by iteration on a block of vectors V, with G = X'X.
 *
 * The randomised method starts from Gaussian vectors and replaces V by G V. The Lanczos method
 * starts from the vectors of the last call, which a converging solver hardly moves, and takes the
 * best vectors in the block Krylov space [V, G V], restarting from those.
 */
#include "solvers/ops/partial_svd.h"

#include "solvers/ops/gram.h"

enum { MAX_STEPS = 30 }; /* a cluster of equal values converges slowly, but then any mix will do */

/* The error allowed to a warm start, as a share of the threshold. The next call goes on from
 * here, so the error vanishes as the solver settles. */
static const double WARM_ERROR = 0.01;

/* Rayleigh-Ritz: the best `width` vectors among the first `size` of the basis. */
static void rotate(Svd *svd, int size, int width)
{
    const Matrix image = columns_of(svd->image, 0, size);
    const Matrix rotation = reshape(svd->rotation, size, width);
    sdr_write(rotation, sdr_gram_eigen(svd, image));
    sdr_multiply(columns_of(svd->V, 0, width), 1, columns_of(svd->basis, 0, size), rotation, 0);
    sdr_multiply(columns_of(svd->ritz_image, 0, width), 1, image, rotation, 0);
    for (int i = 0; i < width; i++)
        svd->sigma[i] = sqrt(fmax(svd->values[i], 0));
    svd->known = width;
}

/* Estimates how far the thresholded matrix is from the true one. */
static double rebuild_error(const Svd *svd, int rank, double threshold)
{
    double sum = 0;
    for (int i = 0; i < rank; i++) {
        const double sigma = svd->sigma[i];
        const double miss =
            NORM({1 / sigma, columns_of(svd->ritz, i, 1)}, {-sigma, columns_of(svd->V, i, 1)});
        sum += pow(miss * (1 - threshold / sigma), 2);
    }
    return sqrt(sum);
}

int sdr_svd_partial(Svd *svd, Matrix X, double threshold, int most, int width)
{
    const int warm = svd->method == SUNDER_RPCA_SVD_RANDOMIZED ? 0 : imin(svd->known, width);
    const bool lanczos = warm || svd->method == SUNDER_RPCA_SVD_LANCZOS;
    const Matrix V = columns_of(svd->V, 0, width), XV = columns_of(svd->ritz_image, 0, width);
    const Matrix GV = columns_of(svd->ritz, 0, width);
    const Matrix first = columns_of(svd->basis, 0, width);
    const Matrix second = columns_of(svd->basis, width, width);

    if (warm < width) {
        sdr_gaussian(columns_of(V, warm, width - warm), &svd->random);
        sdr_orthonormalize(V);
    }
    sdr_multiply(XV, 1, X, V, 0);
    sdr_multiply(GV, 1, transpose(X), XV, 0);

    for (int step = 1;; step++) {
        if (lanczos) {
            SET(first, {1, V});
            SET(second, {1, GV});
            sdr_orthonormalize(columns_of(svd->basis, 0, 2 * width));
            SET(first, {1, V}); /* the factorisation may have flipped signs */
            SET(columns_of(svd->image, 0, width), {1, XV});
            sdr_multiply(columns_of(svd->image, width, width), 1, X, second, 0);
        } else {
            SET(first, {1, GV});
            sdr_orthonormalize(first);
            sdr_multiply(columns_of(svd->image, 0, width), 1, X, first, 0);
        }
        rotate(svd, lanczos ? 2 * width : width, width);

        int rank = 0;
        while (rank < imin(most, width) && svd->sigma[rank] > threshold)
            rank++;
        if (rank < most && rank > width - 2)
            return -1;

        /* Ritz values rise towards the true ones: give new vectors time to cross the threshold. */
        const bool settled = warm > rank || step >= 3;
        const double cut = fmax(threshold, svd->sigma[rank]);
        const double allowed =
            fmax(svd->accuracy, svd->method == SUNDER_RPCA_SVD_RANDOMIZED ? 0 : WARM_ERROR * cut);
        sdr_multiply(GV, 1, transpose(X), XV, 0);
        if (step == MAX_STEPS || (settled && !(rebuild_error(svd, rank, cut) > allowed)))
            return rank;
    }
}
