/* Singular values straight from LAPACK, to check the library's by. */
#ifndef SUNDER_TESTS_SPECTRUM_H
#define SUNDER_TESTS_SPECTRUM_H

#include <cblas.h>
#include <lapacke.h>

#include "planted.h"

/* `values` has room for the shorter side. */
static inline void singular_values(double *values, const double *X, int rows, int cols)
{
    const size_t bytes = (size_t)(rows * cols) * sizeof *X;
    double *copy = malloc(bytes);
    REQUIRE(copy);
    REQUIRE(!LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', rows, cols, memcpy(copy, X, bytes), rows, values,
                            NULL, 1, NULL, 1));
    free(copy);
}

static inline double nuclear_norm(const double *X, int rows, int cols)
{
    double *values = calloc((size_t)rows, sizeof *values), sum = 0;
    REQUIRE(values);
    singular_values(values, X, rows, cols);
    for (int i = 0; i < rows; i++)
        sum += values[i];
    free(values);
    return sum;
}

/* Replaces G by its part in the tangent space at L of the matrices of this rank: all but
 * (I - U U') G (I - V V'). */
static inline void project_on_tangent(double *G, const double *L, int rows, int cols, int rank)
{
    const int side = rows < cols ? rows : cols, count = rows * cols;
    double *rest = calloc(4 * (size_t)count + (size_t)side, sizeof *rest);
    REQUIRE(rest);
    double *U = rest + count, *Vt = U + count, *copy = Vt + count, *values = copy + count;
    memcpy(copy, L, (size_t)count * sizeof *L);
    REQUIRE(
        !LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', rows, cols, copy, rows, values, U, rows, Vt, side));
    memcpy(rest, G, (size_t)count * sizeof *G);
    for (int k = 0; k < rank; k++) {
        const double *u = U + k * rows, *v = Vt + k;
        cblas_dgemv(CblasColMajor, CblasTrans, rows, cols, 1, rest, rows, u, 1, 0, copy, 1);
        cblas_dger(CblasColMajor, rows, cols, -1, u, 1, copy, 1, rest, rows);
        cblas_dgemv(CblasColMajor, CblasNoTrans, rows, cols, 1, rest, rows, v, side, 0, copy, 1);
        cblas_dger(CblasColMajor, rows, cols, -1, copy, 1, v, side, rest, rows);
    }
    cblas_daxpy(count, -1, rest, 1, G, 1);
    free(rest);
}

#endif
