/* What the methods that find singular values share: their answer, their memory, and a walk over
 * blocks of rows. */
#ifndef SUNDER_SOLVERS_SPECTRUM_H
#define SUNDER_SOLVERS_SPECTRUM_H

#include <sunder/rpca.h>

#include "solvers/ops/algebra.h"
#include "solvers/ops/matrix.h"

enum { MAX_LANES = 16 };

/* A thread's memory for one block of rows. */
typedef struct Tile {
    Matrix input, product;
    double *wide; /* the block in double */
} Tile;

typedef struct Svd {
    double *sigma; /* falling */
    Matrix V;      /* the vectors of the shorter side */
    int known;     /* how many of each; all of them unless a partial method found them */
    int rank;      /* the latest answer, which predicts the next */

    Engine *engine;
    SunderRpcaSvd method;
    int length, side; /* the longer and the shorter side */
    bool wide;
    double accuracy; /* an error in the rebuilt matrix that does not matter */
    Random random;

    int block_rows, lanes; /* a lane is a run of blocks with a Gram matrix of its own */
    Tile *tiles;
    double *grams, *values, *work, *dense;
    int *integer_work, work_length;
    Matrix scaled, filter; /* V diag(f(s) / s), and that times V' where it saves work */
    int kept;

    int most_partial; /* vectors that the partial methods have room for */
    Matrix basis, image, ritz, ritz_image, rotation;
} Svd;

/* Called for each block of rows of the tall view. One lane's blocks come in order, on one thread.
 */
typedef void BlockJob(void *arg, int first, int count, int lane, const Tile *tile);

/* Runs the job on `lanes` runs of blocks. A job that keeps sums by lane takes svd->lanes. */
void sdr_for_blocks(const Svd *svd, int lanes, BlockJob *job, void *arg);

/* Notes and returns how many of the known values, at most `most`, are above the threshold. */
int sdr_count_above(Svd *svd, double threshold, int most);

static inline Matrix tall_view(const Svd *svd, Matrix X)
{
    return svd->wide ? transpose(X) : X;
}

#endif
