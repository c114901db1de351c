/* The choice of method, the dense method, and rebuilding. */
#include "solvers/ops/svd.h"

#include <lapacke.h>

#include "solvers/ops/partial_svd.h"

enum {
    BLOCK_ROWS = 224, /* a few blocks fit the second cache; at 256 columns collide in the first */
    DENSE_ENTRIES = 256, /* up to here the dense method costs no more, and is more exact */
    PARTIAL_SIDE = 128,  /* below this the Gram method always wins */
    SPARE_VECTORS = 8,   /* beyond the predicted rank: they speed up convergence and show growth */
};

/* Rough costs in multiplications: a Gram matrix and its eigenvectors,
 * against about two Lanczos steps. */
static bool partial_is_cheaper(const Svd *svd, int width)
{
    const double m = svd->length, n = svd->side, k = width;
    return 7 * m * n * k + 60 * n * k * k + 100 * k * k * k < m * n * n / 2 + 4 * n * n * n;
}

static int partial_room(const Svd *svd)
{
    if (svd->method == SUNDER_RPCA_SVD_RANDOMIZED || svd->method == SUNDER_RPCA_SVD_LANCZOS)
        return svd->side / 2;
    int width = 0;
    if (svd->method == SUNDER_RPCA_SVD_AUTO && svd->side >= PARTIAL_SIDE)
        while (partial_is_cheaper(svd, width + 1))
            width++;
    return width;
}

void sdr_svd_init(Svd *svd, Layout *layout, Engine *engine, int rows, int cols,
                  SunderRpcaSvd method)
{
    const int m = imax(rows, cols), n = imin(rows, cols);
    const size_t square = (size_t)n * (size_t)n;
    if (method == SUNDER_RPCA_SVD_AUTO && (int64_t)m * n <= DENSE_ENTRIES)
        method = SUNDER_RPCA_SVD_DENSE;
    *svd = (Svd){.engine = engine, .method = method, .length = m, .side = n, .wide = cols > rows};
    svd->block_rows = imin(m, BLOCK_ROWS);
    /* The lanes' Gram matrices together stay well below the size of X. */
    svd->lanes = imax(1, imin(MAX_LANES, m / imax(16 * n, 4 * BLOCK_ROWS)));

    svd->tiles = sdr_take(layout, (size_t)engine->threads, sizeof(Tile));
    for (int i = 0; i < engine->threads; i++) {
        Tile tile;
        tile.input = sdr_take_matrix(layout, engine, svd->block_rows, n);
        tile.product = sdr_take_matrix(layout, engine, svd->block_rows, n);
        tile.wide = sdr_take(layout, entries(tile.input), sizeof(double));
        if (svd->tiles)
            svd->tiles[i] = tile;
    }
    svd->sigma = sdr_take(layout, (size_t)n, sizeof(double));
    svd->values = sdr_take(layout, (size_t)n, sizeof(double));
    svd->grams = sdr_take(layout, square * (size_t)svd->lanes, sizeof(double));
    svd->V = sdr_take_matrix(layout, engine, n, n);
    svd->scaled = sdr_take_matrix(layout, engine, n, n);
    svd->filter = sdr_take_matrix(layout, engine, n, n);

    /* What dsyevd and dgesdd ask for, with room for their blocked code. */
    const bool dense = method == SUNDER_RPCA_SVD_DENSE;
    svd->work_length = (dense ? 6 : 2) * n * n + 200 * n + 1;
    svd->work = sdr_take(layout, (size_t)svd->work_length, sizeof(double));
    svd->integer_work = sdr_take(layout, 8 * (size_t)n + 3, sizeof(int));
    svd->dense = sdr_take(layout, dense ? (size_t)m * (size_t)n : 0, sizeof(double));

    const int k = svd->most_partial = partial_room(svd);
    svd->basis = sdr_take_matrix(layout, engine, n, 2 * k);
    svd->image = sdr_take_matrix(layout, engine, m, 2 * k);
    svd->ritz = sdr_take_matrix(layout, engine, n, k);
    svd->ritz_image = sdr_take_matrix(layout, engine, m, k);
    svd->rotation = sdr_take_matrix(layout, engine, 2 * k, k);
}

void sdr_svd_restart(Svd *svd)
{
    svd->known = svd->rank = 0;
    svd->random = (Random){1};
}

static int dense_svd(Svd *svd, Matrix X, double threshold, int most)
{
    sdr_read(svd->dense, X);
    if (LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'O', X.rows, X.cols, svd->dense, X.rows, svd->sigma,
                            NULL, 1, svd->grams, X.cols, svd->work, svd->work_length,
                            svd->integer_work))
        svd->engine->failed = true;
    sdr_write(transpose(svd->V), svd->grams);
    svd->known = svd->side;
    return sdr_count_above(svd, threshold, most);
}

static int predicted_width(int rank)
{
    return rank + SPARE_VECTORS + rank / 8;
}

bool sdr_svd_prefers_gram(const Svd *svd)
{
    return svd->method != SUNDER_RPCA_SVD_DENSE && predicted_width(svd->rank) > svd->most_partial;
}

int sdr_svd(Svd *svd, Matrix X, double threshold, int most)
{
    X = tall_view(svd, X);
    most = imin(most, svd->side);
    if (svd->method == SUNDER_RPCA_SVD_DENSE)
        return dense_svd(svd, X, threshold, most);
    /* Predict the last rank. If every value found is above the threshold, try twice as many. */
    int guess = threshold > 0 ? imin(svd->rank, most) : most;
    for (int width; (width = predicted_width(guess)) <= svd->most_partial;) {
        const int rank = sdr_svd_partial(svd, X, threshold, most, width);
        if (rank >= 0)
            return svd->rank = rank;
        guess = imin(2 * width, most);
    }
    return sdr_gram_svd(svd, X, threshold, most);
}

double sdr_spectral_norm(Svd *svd, Matrix X)
{
    const int predicted = svd->rank;
    sdr_svd(svd, X, 0, 1);
    svd->rank = predicted;
    return svd->sigma[0];
}

double sdr_exact_spectral_norm(Svd *svd, Matrix X)
{
    sdr_gram_eigen(svd, tall_view(svd, X));
    return sqrt(fmax(svd->values[0], 0));
}

/* With more than half the vectors, one square product is cheaper than two thin ones. */
static bool filter_is_square(const Svd *svd)
{
    return 2 * svd->kept > svd->side && svd->length > 4 * svd->side;
}

double sdr_filter_prepare(Svd *svd, int rank, double shift)
{
    double nuclear = 0;
    for (int i = 0; i < rank; i++) {
        SET(columns_of(svd->scaled, i, 1), {1 - shift / svd->sigma[i], columns_of(svd->V, i, 1)});
        nuclear += svd->sigma[i] - shift;
    }
    svd->kept = rank;
    if (filter_is_square(svd))
        sdr_multiply(svd->filter, 1, columns_of(svd->scaled, 0, rank),
                     transpose(columns_of(svd->V, 0, rank)), 0);
    return nuclear;
}

void sdr_filter_block(const Svd *svd, Matrix out, Matrix block, const Tile *tile)
{
    if (filter_is_square(svd) && out.data != block.data) {
        sdr_multiply_here(out, 1, block, svd->filter, 0);
        return;
    }
    const Matrix product = reshape(tile->product, block.rows, svd->kept);
    sdr_multiply_here(product, 1, block, columns_of(svd->scaled, 0, svd->kept), 0);
    sdr_multiply_here(out, 1, product, transpose(columns_of(svd->V, 0, svd->kept)), 0);
}

typedef struct Pass {
    const Svd *svd;
    Matrix X, L;
} Pass;

static void rebuild_block(void *arg, int first, int count, int lane, const Tile *tile)
{
    (void)lane;
    const Pass *pass = arg;
    sdr_filter_block(pass->svd, rows_of(pass->L, first, count), rows_of(pass->X, first, count),
                     tile);
}

double sdr_svd_rebuild(Svd *svd, Matrix L, Matrix X, int rank, double shift)
{
    const double nuclear = sdr_filter_prepare(svd, rank, shift);
    /* No sums are kept here, so any number of lanes will do. */
    Pass pass = {svd, tall_view(svd, X), tall_view(svd, L)};
    const int lanes = imin(MAX_LANES, (svd->length - 1) / svd->block_rows + 1);
    sdr_for_blocks(svd, lanes, rebuild_block, &pass);
    return nuclear;
}

void sdr_svd_vectors(Svd *svd, Matrix X, Matrix U, Matrix V)
{
    const Matrix longer = svd->wide ? V : U, shorter = svd->wide ? U : V;
    SET(shorter, {1, columns_of(svd->V, 0, shorter.cols)});
    sdr_multiply(longer, 1, tall_view(svd, X), shorter, 0);
    for (int i = 0; i < longer.cols; i++) {
        const Matrix u = columns_of(longer, i, 1);
        const double norm = NORM({1, u});
        SET(u, {norm > 0 ? 1 / norm : 0, u});
    }
}

static void rotate_block(void *arg, int first, int count, int lane, const Tile *tile)
{
    (void)lane;
    const Pass *pass = arg;
    const Matrix block = rows_of(pass->L, first, count);
    sdr_read(tile->wide, block);
    const Matrix copy = reshape(tile->input, count, block.cols);
    sdr_write(copy, tile->wide);
    sdr_multiply_here(block, 1, copy, pass->X, 0);
}

/* The Gram matrix gives the span Q of the longer vectors, and the small X'Q everything else. */
void sdr_svd_factors(Svd *svd, Matrix X, Matrix U, double *values, Matrix V)
{
    const Matrix longer = svd->wide ? V : U, shorter = svd->wide ? U : V;
    const Matrix rotation = reshape(svd->scaled, U.cols, U.cols);
    X = tall_view(svd, X);
    sdr_write(shorter, sdr_gram_eigen(svd, X));
    sdr_multiply(longer, 1, X, shorter, 0);
    sdr_orthonormalize(longer);
    sdr_multiply(shorter, 1, transpose(X), longer, 0);
    sdr_write(transpose(rotation), sdr_small_svd(svd, shorter));
    sdr_write(shorter, svd->grams);
    for (int i = 0; i < U.cols; i++)
        values[i] = svd->values[i];
    sdr_for_blocks(svd, svd->lanes, rotate_block, &(Pass){svd, rotation, longer});
}
