#include "solvers/ops/spectrum.h"

typedef struct Blocks {
    const Svd *svd;
    BlockJob *job;
    void *arg;
    int lanes;
} Blocks;

static void run_lane(void *arg, int lane, int worker)
{
    const Blocks *b = arg;
    const Svd *svd = b->svd;
    const int blocks = (svd->length - 1) / svd->block_rows + 1;
    for (int i = blocks * lane / b->lanes; i < blocks * (lane + 1) / b->lanes; i++) {
        const int first = i * svd->block_rows;
        b->job(b->arg, first, imin(svd->block_rows, svd->length - first), lane,
               &svd->tiles[worker]);
    }
}

void sdr_for_blocks(const Svd *svd, int lanes, BlockJob *job, void *arg)
{
    sdr_pool_run(svd->engine->pool, lanes, run_lane, &(Blocks){svd, job, arg, lanes});
}

int sdr_count_above(Svd *svd, double threshold, int most)
{
    int rank = 0;
    while (rank < imin(most, svd->known) && svd->sigma[rank] > threshold)
        rank++;
    return svd->rank = rank;
}
