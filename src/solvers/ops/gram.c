#include "solvers/ops/gram.h"

#include <cblas.h>
#include <string.h>

#include "solvers/ops/eigen.h"
#include "solvers/ops/kernels.h"

static void clear_lanes(Svd *svd, int order)
{
    memset(svd->grams, 0, (size_t)svd->lanes * (size_t)(order * order) * sizeof(double));
}

static double *eigen_of_lanes(Svd *svd, int order)
{
    const int square = order * order;
    for (int lane = 1; lane < svd->lanes; lane++)
        cblas_daxpy(square, 1, svd->grams + (size_t)lane * (size_t)square, 1, svd->grams, 1);
    sdr_eigen(svd, svd->grams, order);
    return svd->grams;
}

void sdr_gram_clear(Svd *svd)
{
    clear_lanes(svd, svd->side);
}

/* In double whatever the precision: a float Gram matrix would lose the singular values below
 * about 3e-4 of the largest. */
void sdr_gram_add(Svd *svd, Matrix block, int lane, const Tile *tile)
{
    const int n = block.cols;
    const Matrix stored = block.transposed ? transpose(block) : block;
    const bool convert = svd->engine->entry_size != sizeof(double);
    if (convert)
        sdr_read(tile->wide, stored);
    svd->engine->kernels->add_gram(svd->grams + (size_t)lane * (size_t)(n * n),
                                   convert ? tile->wide : block.data, block.rows, n,
                                   convert ? stored.rows : block.stride, block.transposed);
}

static int adopt_eigen(Svd *svd, const double *vectors, double threshold, int most)
{
    sdr_write(svd->V, vectors);
    for (int i = 0; i < svd->side; i++)
        svd->sigma[i] = sqrt(fmax(svd->values[i], 0));
    svd->known = svd->side;
    return sdr_count_above(svd, threshold, most);
}

int sdr_gram_solve(Svd *svd, double threshold, int most)
{
    return adopt_eigen(svd, eigen_of_lanes(svd, svd->side), threshold, most);
}

typedef struct Pass {
    Svd *svd;
    Matrix X;
} Pass;

static void gram_block(void *arg, int first, int count, int lane, const Tile *tile)
{
    const Pass *pass = arg;
    sdr_gram_add(pass->svd, rows_of(pass->X, first, count), lane, tile);
}

double *sdr_gram_eigen(Svd *svd, Matrix X)
{
    clear_lanes(svd, X.cols);
    sdr_for_blocks(svd, svd->lanes, gram_block, &(Pass){svd, X});
    return eigen_of_lanes(svd, X.cols);
}

double *sdr_block_eigen(Svd *svd, Matrix block)
{
    memset(svd->grams, 0, (size_t)(block.cols * block.cols) * sizeof(double));
    sdr_gram_add(svd, block, 0, svd->tiles);
    sdr_eigen(svd, svd->grams, block.cols);
    return svd->grams;
}

int sdr_gram_svd(Svd *svd, Matrix X, double threshold, int most)
{
    return adopt_eigen(svd, sdr_gram_eigen(svd, X), threshold, most);
}
