/* Small blocks of M in which nothing is missing, and their own robust PCA. */
#ifndef SUNDER_SOLVERS_BICLIQUES_H
#define SUNDER_SOLVERS_BICLIQUES_H

#include "solvers/common/problem.h"

enum { MOST_BLOCK_ROWS = 96 };

/* Of the tall view. */
typedef struct Biclique {
    int rows[MOST_BLOCK_ROWS], columns[MOST_BLOCK_ROWS];
    int height, width;
} Biclique;

/* Grows a block about this column for a rank, greedily and at random. False if it stays too small
 * to show that rank. */
bool sdr_find_biclique(Problem *p, Biclique *block, int column, int rank);

/* Splits the block by PALM into a part of this rank and a `share` of outliers. Returns the vectors
 * and values of sdr_block_eigen() for it, less the outliers. Uses work matrices 1 to 3. */
const double *sdr_split_biclique(Problem *p, const Biclique *block, int rank, double share);

#endif
