/* Views of matrices of float or double, and the formulas that the kernels evaluate on them. */
#ifndef SUNDER_SOLVERS_VIEW_H
#define SUNDER_SOLVERS_VIEW_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/clamp.h"
#include "base/pool.h"

typedef struct Groups Groups;
typedef struct Kernels Kernels;

/* What the matrices of one problem share. */
typedef struct Engine {
    const Kernels *kernels;
    size_t entry_size;
    Pool *pool;
    int threads;
    void *qr_work;
    bool failed; /* a factorisation did */
} Engine;

/* A view of column-major entries. Entrywise operations need whole columns, not transposed. */
typedef struct Matrix {
    Engine *engine;
    void *data;
    int rows, cols; /* as seen, so after the transposition */
    int stride;     /* entries between the stored columns */
    bool transposed;
} Matrix;

/* The interval that a threshold acts on. At a missing entry it is empty: S is free there.
 * With groups it is a ball about 0 for each, and what is counted or summed is groups. */
typedef struct Band {
    double low, high;
    const uint8_t *missing;
    const Groups *groups;
} Band;

typedef struct Term {
    double weight;
    Matrix matrix;
} Term;

typedef enum Finish { FINISH_NONE, FINISH_SHRINK, FINISH_CLIP, FINISH_KEEP } Finish;

typedef struct Formula {
    void *out; /* may be NULL, or one of the terms */
    Finish finish;
    Band band;
    const Term *terms;
    int count;
} Formula;

/* Frobenius norms of a result, and of its difference from what it replaced. */
typedef struct Change {
    double norm, moved;
    double peak; /* the largest entry of that difference */
} Change;

/* How a matrix sticks out of a band, missing entries aside. */
typedef struct Excess {
    double count, sum, peak; /* of the distances to the band that are not 0 */
    double inside;           /* squared norm of the clipped matrix */
} Excess;

static inline Band within(double width, const uint8_t *missing)
{
    return (Band){-width, width, missing, NULL};
}

static inline Band unbounded(const uint8_t *missing)
{
    return within(INFINITY, missing);
}

static inline size_t entries(Matrix X)
{
    return (size_t)X.rows * (size_t)X.cols;
}

/* By its place in memory. */
static inline double entry_at(Matrix X, size_t at)
{
    return X.engine->entry_size == sizeof(float) ? ((float *)X.data)[at] : ((double *)X.data)[at];
}

static inline void set_entry_at(Matrix X, size_t at, double value)
{
    if (X.engine->entry_size == sizeof(float))
        ((float *)X.data)[at] = (float)value;
    else
        ((double *)X.data)[at] = value;
}

static inline Matrix transpose(Matrix X)
{
    return (Matrix){X.engine, X.data, X.cols, X.rows, X.stride, !X.transposed};
}

static inline Matrix columns_of(Matrix X, int first, int count)
{
    const size_t step = X.transposed ? 1 : (size_t)X.stride;
    X.data = (char *)X.data + (size_t)first * step * X.engine->entry_size;
    X.cols = count;
    return X;
}

static inline Matrix rows_of(Matrix X, int first, int count)
{
    return transpose(columns_of(transpose(X), first, count));
}

/* The memory of X, as a packed matrix of another shape. */
static inline Matrix reshape(Matrix X, int rows, int cols)
{
    return (Matrix){X.engine, X.data, rows, cols, rows, false};
}

#endif
