/* The loops that depend on the type of an entry. Everything else is compiled once. */
#ifndef SUNDER_SOLVERS_KERNELS_H
#define SUNDER_SOLVERS_KERNELS_H

#include "solvers/ops/view.h"

/* One step of IALM on its single variable T, which is S + Y/mu: shrinking T by the band gives S,
 * and clipping it gives Y/mu. The band narrows at every step. */
typedef struct IalmBands {
    double last, now, next;
    double overshoot; /* over-relaxation, less 1 */
    bool nonnegative;
} IalmBands;

typedef struct IalmSums {
    double residual, moved; /* squares of |M - L - S| and of the change in S */
    double peak;            /* square of the largest change of an entry */
    double l1;
} IalmSums;

struct Kernels {
    size_t size; /* of an entry */

    /* Entries begin..end-1. The sizes in a Change are still squared. */
    Change (*evaluate)(const Formula *formula, size_t begin, size_t end);
    Excess (*excess)(const void *x, Band band, size_t begin, size_t end);
    double (*dot)(const void *x, const void *y, size_t begin, size_t end);

    /* x[0], x[step], ... to and from a row of doubles. */
    void (*read)(double *out, const void *x, size_t step, size_t count);
    void (*write)(void *x, size_t step, const double *in, size_t count);

    /* X = M - S + Y/mu, the matrix whose singular values are thresholded. */
    void (*ialm_input)(void *X, const void *M, const void *T, const uint8_t *missing, int count,
                       const IalmBands *bands);
    /* Advances T by the new L, and leaves the next step's input in X. */
    void (*ialm_update)(void *X, const void *M, void *T, const void *L, const uint8_t *missing,
                        int count, const IalmBands *bands, IalmSums *sums);

    /* C = alpha A B + beta C, where A and B may be transposed views. */
    void (*multiply)(Matrix C, double alpha, Matrix A, Matrix B, double beta);
    /* Adds X'X to the upper triangle, for a view of doubles whatever the type. */
    void (*add_gram)(double *gram, const double *X, int rows, int cols, int stride,
                     bool transposed);
    /* Replaces A by the Q of its QR factorisation. `work` has QR_WORK entries a column. */
    void (*orthonormalize)(Matrix A, void *work);
};

enum { QR_WORK = 65 };

extern const Kernels sdr_float_kernels_c, sdr_double_kernels_c;
extern const Kernels sdr_float_kernels_avx2, sdr_double_kernels_avx2;
extern const Kernels sdr_float_kernels_avx512, sdr_double_kernels_avx512;

#endif
