/* Algebra on the few unknowns of a fit, and quantiles of its residuals. */
#ifndef SUNDER_STREAM_SMALL_H
#define SUNDER_STREAM_SMALL_H

#include <stdbool.h>

#include "sunder/sunder.h"

enum { MAX_UNKNOWNS = SUNDER_MAX_RANK + 5 };

/* Normal equations; only matrix[i][j] with j <= i is used. */
typedef struct System {
    int size;
    double matrix[MAX_UNKNOWNS][MAX_UNKNOWNS];
    double vector[MAX_UNKNOWNS];
} System;

/* Replaces the vector with the solution. False if the matrix is not positive definite. */
bool sdr_solve(System *system);

/* The quantile of |values|,  to 1/256 of `top` and at most `top`. */
float sdr_quantile(const float *values, int count, float top, float quantile);

#endif
