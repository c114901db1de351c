/* Least squares in a few unknowns. */
#ifndef SUNDER_BASE_LEAST_SQUARES_H
#define SUNDER_BASE_LEAST_SQUARES_H

#include <stdbool.h>

enum { MAX_UNKNOWNS = 21 };

/* Normal equations; only matrix[i][j] with j <= i is used. */
typedef struct System {
    int size;
    double matrix[MAX_UNKNOWNS][MAX_UNKNOWNS];
    double vector[MAX_UNKNOWNS];
} System;

/* Replaces the vector with the solution. False if the matrix is not positive definite. */
bool sdr_solve(System *system);

#endif
