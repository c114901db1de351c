/* The two products that a solve of a tall matrix spends its time in, for kernels.c. BLAS packs both
 * operands, which blocks this narrow do not repay, and often runs its AVX2 code on these
 * processors.
 */
#ifndef SUNDER_SOLVERS_AVX512_H
#define SUNDER_SOLVERS_AVX512_H

#include <immintrin.h>

#include "solvers/ops/view.h"

#if REAL_BITS == 32
typedef __m512 Vector;
typedef __mmask16 Mask;
#define VECTOR(name) _mm512_##name##_ps
#else
typedef __m512d Vector;
typedef __mmask8 Mask;
#define VECTOR(name) _mm512_##name##_pd
#endif

#define UNROLLED _Pragma("GCC unroll 8")

/* TALL x WIDE sums and their operands fill the 32 registers; a panel of A fits the first cache. */
enum { LANES = 512 / REAL_BITS, TALL = 4, WIDE = 6, MOST_DEPTH = 128 };

static inline unsigned first_lanes(int count, int lanes)
{
    return (1U << iclamp(count, 0, lanes)) - 1;
}

static inline bool is_tall_product(Matrix C, Matrix A)
{
    return !A.transposed && A.cols <= MOST_DEPTH && C.rows >= TALL * LANES && C.cols >= WIDE;
}

/* Columns first..first+WIDE-1 of the panel times B, or as many as there are. */
static inline void multiply_panel(Matrix C, int top, int first, const Vector *panel, Matrix B,
                                  const Mask *masks)
{
    const size_t down = B.transposed ? (size_t)B.stride : 1,
                 across = B.transposed ? 1 : (size_t)B.stride;
    const real *b[WIDE];
    Vector sums[WIDE][TALL];
    UNROLLED for (int j = 0; j < WIDE; j++)
    {
        b[j] = (const real *)B.data + (size_t)imin(first + j, B.cols - 1) * across;
        UNROLLED for (int i = 0; i < TALL; i++) sums[j][i] = VECTOR(setzero)();
    }
    for (size_t k = 0; k < (size_t)B.rows; k++, panel += TALL) {
        UNROLLED for (int j = 0; j < WIDE; j++)
        {
            const Vector factor = VECTOR(set1)(b[j][k * down]);
            UNROLLED for (int i = 0; i < TALL; i++) sums[j][i] =
                VECTOR(fmadd)(panel[i], factor, sums[j][i]);
        }
    }
    UNROLLED for (int j = 0; j < WIDE; j++)
    {
        real *c = (real *)C.data + (size_t)imin(first + j, C.cols - 1) * (size_t)C.stride + top;
        UNROLLED for (int i = 0; i < TALL; i++) if (masks[i])
            VECTOR(mask_storeu)(c + i * LANES, masks[i], sums[j][i]);
    }
}

/* C = A B. */
static inline void multiply_tall(Matrix C, Matrix A, Matrix B)
{
    Vector panel[MOST_DEPTH * TALL];
    for (int top = 0; top < C.rows; top += TALL * LANES) {
        Mask masks[TALL];
        for (int i = 0; i < TALL; i++)
            masks[i] = (Mask)first_lanes(C.rows - top - i * LANES, LANES);
        for (int k = 0; k < A.cols; k++) {
            const real *a = (const real *)A.data + (size_t)k * (size_t)A.stride + top;
            UNROLLED for (int i = 0; i < TALL; i++) panel[k * TALL + i] =
                VECTOR(maskz_loadu)(masks[i], masks[i] ? a + i * LANES : a);
        }
        for (int first = 0; first < C.cols; first += WIDE)
            multiply_panel(C, top, first, panel, B, masks);
    }
}

/* The inner products of TALL columns of X from `top` with WIDE from `first`. */
static inline void add_gram_tile(double *gram, const double *X, int rows, int cols, size_t stride,
                                 int top, int first)
{
    enum { DOUBLES = 8 };
    const double *a[TALL], *b[WIDE];
    __m512d sums[WIDE][TALL];
    UNROLLED for (int j = 0; j < WIDE; j++)
    {
        b[j] = X + (size_t)imin(first + j, cols - 1) * stride;
        UNROLLED for (int i = 0; i < TALL; i++)
        {
            a[i] = X + (size_t)imin(top + i, cols - 1) * stride;
            sums[j][i] = _mm512_setzero_pd();
        }
    }
    for (int k = 0; k < rows; k += DOUBLES) {
        __m512d left[TALL];
        UNROLLED for (int i = 0; i < TALL; i++) left[i] = _mm512_loadu_pd(a[i] + k);
        UNROLLED for (int j = 0; j < WIDE; j++)
        {
            const __m512d right = _mm512_loadu_pd(b[j] + k);
            UNROLLED for (int i = 0; i < TALL; i++) sums[j][i] =
                _mm512_fmadd_pd(left[i], right, sums[j][i]);
        }
    }
    UNROLLED for (int j = 0; j < WIDE; j++)
        UNROLLED for (int i = 0; i < TALL; i++) if (first + j < cols && top + i <= first + j)
            gram[(first + j) * cols + top + i] += _mm512_reduce_add_pd(sums[j][i]);
}

static inline bool is_tall_gram(int rows, int cols)
{
    return rows % 8 == 0 && rows >= 64 && cols <= 2 * MOST_DEPTH;
}

/* Adds X'X to the upper triangle. */
static inline void add_tall_gram(double *gram, const double *X, int rows, int cols, size_t stride)
{
    for (int first = 0; first < cols; first += WIDE)
        for (int top = 0; top < imin(first + WIDE, cols); top += TALL)
            add_gram_tile(gram, X, rows, cols, stride, top, first);
}

#endif
