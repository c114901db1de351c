#include "solvers/nonconvex/bicliques.h"

#include "solvers/ops/balls.h"

enum { CANDIDATES = 8, STAGE_STEPS = 4, MOST_STEPS = 100 };
static const double PALM_STEP = 1 / 1.1; /* just under one over the Lipschitz constant */
static const double STALLED = 0.99; /* a misfit that keeps this share of itself ends the steps */

static size_t place(const Problem *p, int row, int column)
{
    const size_t i = (size_t)(p->svd.wide ? column : row), j = (size_t)(p->svd.wide ? row : column);
    return j * (size_t)p->M.rows + i;
}

static bool is_seen(const Problem *p, int row, int column)
{
    return !p->missing || !p->missing[place(p, row, column)];
}

static bool holds(const int *list, int count, int value)
{
    while (count && list[count - 1] != value)
        count--;
    return count > 0;
}

/* The block with one more column, and without the rows that it lacks. */
static Biclique widened(const Problem *p, const Biclique *block, int column)
{
    Biclique next = *block;
    next.columns[next.width++] = column;
    next.height = 0;
    for (int i = 0; i < block->height; i++)
        if (is_seen(p, block->rows[i], column))
            next.rows[next.height++] = block->rows[i];
    return next;
}

bool sdr_find_biclique(Problem *p, Biclique *block, int column, int rank)
{
    Random *random = &p->svd.random;
    const int m = p->svd.length, n = p->svd.side,
              size = 2 * rank + 3; /* leaves room to tell outliers */
    *block = (Biclique){.columns = {column}, .width = 1};
    for (int i = 0; i < m && block->height < MOST_BLOCK_ROWS; i++)
        if (random_below(random, m - i) < 2 * MOST_BLOCK_ROWS - block->height &&
            is_seen(p, i, column))
            block->rows[block->height++] = i;

    while (block->width < imin(imin(size, n), block->height)) {
        Biclique best = {0};
        for (int k = 0; k < CANDIDATES; k++) {
            int other = random_below(random, n);
            while (holds(block->columns, block->width, other))
                other = (other + 1) % n;
            const Biclique next = widened(p, block, other);
            best = next.height > best.height ? next : best;
        }
        if (best.height < imin(size, m))
            break;
        *block = best;
    }
    /* A lower block is more often free of outliers that PALM cannot find. */
    while (block->height > 2 * size) {
        const int dropped = random_below(random, block->height--);
        block->rows[dropped] = block->rows[block->height];
    }
    return block->width > rank;
}

/* L = its leading terms. */
static void truncate_block(Problem *p, Matrix L, int rank)
{
    const Factors f = sdr_factors(p, rank);
    const Matrix Q = reshape(p->svd.wide ? f.left[0] : f.right[0], L.cols, rank);
    const Matrix LQ = reshape(p->svd.wide ? f.right[0] : f.left[0], L.rows, rank);
    sdr_write(Q, sdr_block_eigen(&p->svd, L));
    sdr_multiply(LQ, 1, L, Q, 0);
    sdr_multiply(L, 1, LQ, transpose(Q), 0);
}

const double *sdr_split_biclique(Problem *p, const Biclique *block, int rank, double share)
{
    const int m = block->height, n = block->width;
    const Matrix B = reshape(p->work[1], m, n), L = reshape(p->work[2], m, n),
                 S = reshape(p->work[3], m, n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < m; i++)
            set_entry_at(B, (size_t)j * (size_t)m + (size_t)i,
                         entry_at(p->M, place(p, block->rows[i], block->columns[j])));

    /* With room for more, S could hide a whole column. */
    const double expected = share * m * n;
    const double count = fmin(ceil(expected + sqrt(expected)), m - rank - 2);
    const double h = PALM_STEP;
    const double typical = sdr_excess(B, (Band){0}).sum / (m * n);
    CLIP(L, within(HUBER_WIDTH * typical, NULL), {1, B});
    truncate_block(p, L, 1);
    sdr_zero(S);
    double misfit = INFINITY, last;
    int steps = 0;
    do {
        SET(S, {1 - h, S}, {h, B}, {-h, L});
        KEEP(S, sdr_band_of_largest(S, NULL, fmax(count, 0)), {1, S});
        SET(L, {1 - h, L}, {h, B}, {-h, S});
        truncate_block(p, L, imin(1 + steps / STAGE_STEPS, rank));
        last = misfit;
        misfit = NORM({1, B}, {-1, L}, {-1, S});
    } while (++steps < MOST_STEPS && (misfit < STALLED * last || steps <= rank * STAGE_STEPS) &&
             misfit > negligible_entry(p));
    SET(B, {1, B}, {-1, S});
    return sdr_block_eigen(&p->svd, B);
}
