/* The operators of --operator, as callbacks for the library. All in double. */
#ifndef SUNDER_CLI_SENSING_MAP_H
#define SUNDER_CLI_SENSING_MAP_H

#include <complex.h>
#include <stdbool.h>

#include "sunder/rpca.h"

enum { MAX_TRANSFORM_SIDE = 4096 };

/* Starts as zeros, and owns its arrays. */
typedef struct SensingMap {
    int rows, columns, count; /* of the matrix, and of its measurements */
    double *measurements;

    double *dense; /* count x (rows columns), column-major, for the entries in C order */
    double *flat;

    double complex *left, *right, *grid, *half; /* coefficients = left X right */
    int *places; /* of each measurement among the real and imaginary parts of the grid */
} SensingMap;

/* These take the shape from the map, and return false without memory. */
bool sensing_map_use_dense(SensingMap *map, SunderRpcaSettings *settings);

/* The orthonormal 2-D Fourier transform, or without `imaginary` the cosine transform (DCT-II). A
 * coefficient that is NaN was not measured. */
bool sensing_map_use_transform(SensingMap *map, const double *real, const double *imaginary,
                               SunderRpcaSettings *settings);

void sensing_map_free(SensingMap *map);

#endif
