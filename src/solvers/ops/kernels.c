/* Compiled once for each REAL_BITS and instruction set, as the table KERNELS. */
#include "solvers/ops/kernels.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#if REAL_BITS == 32
typedef float real;
#define ABS fabsf
#define BLAS(name) cblas_s##name
#define LAPACK(name) LAPACKE_s##name##_work
#else
typedef double real;
#define ABS fabs
#define BLAS(name) cblas_d##name
#define LAPACK(name) LAPACKE_d##name##_work
#endif

#ifdef __AVX512F__
#include "solvers/ops/avx512.h"
#endif

/* Entries that are worked on together: they stay in the first cache, and a sum of so few loses
 * little in float. */
enum { CHUNK = 512 };

#define ALWAYS_INLINE static inline __attribute__((always_inline))

ALWAYS_INLINE real clip(real x, real low, real high)
{
    const real raised = x < low ? low : x;
    return raised > high ? high : raised;
}

static int chunk_length(size_t at, size_t end)
{
    return end - at < CHUNK ? (int)(end - at) : CHUNK;
}

static void add_terms(real *restrict x, const Formula *formula, size_t at, int count)
{
    memset(x, 0, (size_t)count * sizeof *x);
    for (int k = 0; k < formula->count; k += 2) {
        const Term *first = &formula->terms[k];
        const Term *second = k + 1 < formula->count ? first + 1 : first;
        const real a = (real)first->weight, b = second == first ? 0 : (real)second->weight;
        const real *A = (const real *)first->matrix.data + at;
        const real *B = (const real *)second->matrix.data + at;
        for (int i = 0; i < count; i++)
            x[i] += a * A[i] + b * B[i];
    }
}

ALWAYS_INLINE void finish(real *restrict x, Finish how, Band band, const uint8_t *missing,
                          int count)
{
    const real low = (real)band.low, high = (real)band.high;
    for (int i = 0; i < count; i++) {
        const real clipped = clip(x[i], low, high);
        const real inside = missing && missing[i] ? 0 : clipped;
        if (how == FINISH_SHRINK)
            x[i] -= inside;
        else if (how == FINISH_CLIP)
            x[i] = inside;
        else
            x[i] = inside == x[i] ? 0 : x[i];
    }
}

static Change evaluate(const Formula *formula, size_t begin, size_t end)
{
    Change total = {0};
    real x[CHUNK];
    for (size_t at = begin; at < end; at += CHUNK) {
        const int count = chunk_length(at, end);
        add_terms(x, formula, at, count);
        if (formula->finish != FINISH_NONE && formula->band.missing)
            finish(x, formula->finish, formula->band, formula->band.missing + at, count);
        else if (formula->finish != FINISH_NONE)
            finish(x, formula->finish, formula->band, NULL, count);

        real *out = formula->out ? (real *)formula->out + at : x;
        real norm = 0, moved = 0, peak = 0;
#pragma omp simd reduction(+ : norm, moved) reduction(max : peak)
        for (int i = 0; i < count; i++) {
            norm += x[i] * x[i];
            const real square = (x[i] - out[i]) * (x[i] - out[i]);
            moved += square;
            peak = square > peak ? square : peak;
            out[i] = x[i];
        }
        total.norm += norm;
        total.moved += moved;
        total.peak = peak > total.peak ? peak : total.peak;
    }
    return total;
}

static Excess excess(const void *data, Band band, size_t begin, size_t end)
{
    const real low = (real)band.low, high = (real)band.high;
    Excess total = {0};
    real observed[CHUNK];
    for (size_t at = begin; at < end; at += CHUNK) {
        const int count = chunk_length(at, end);
        const real *x = (const real *)data + at;
        if (band.missing) {
            for (int i = 0; i < count; i++)
                observed[i] = band.missing[at + (size_t)i] ? 0 : x[i];
            x = observed;
        }
        real outside = 0, sum = 0, square = 0, peak = 0;
#pragma omp simd reduction(+ : outside, sum, square) reduction(max : peak)
        for (int i = 0; i < count; i++) {
            const real inside = clip(x[i], low, high), beyond = ABS(x[i] - inside);
            outside += beyond > 0 ? (real)1 : (real)0;
            sum += beyond;
            square += inside * inside;
            peak = beyond > peak ? beyond : peak;
        }
        total.count += outside;
        total.sum += sum;
        total.inside += square;
        total.peak = peak > total.peak ? peak : total.peak;
    }
    return total;
}

static double dot(const void *first, const void *second, size_t begin, size_t end)
{
    double total = 0;
    for (size_t at = begin; at < end; at += CHUNK) {
        const int count = chunk_length(at, end);
        const real *x = (const real *)first + at, *y = (const real *)second + at;
        real sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < count; i++)
            sum += x[i] * y[i];
        total += sum;
    }
    return total;
}

static void read_entries(double *out, const void *data, size_t step, size_t count)
{
    const real *x = data;
    for (size_t i = 0; i < count; i++)
        out[i] = x[i * step];
}

static void write_entries(void *data, size_t step, const double *in, size_t count)
{
    real *x = data;
    for (size_t i = 0; i < count; i++)
        x[i * step] = (real)in[i];
}

/* The part of t inside a band of this half-width; none of it where the entry is missing. */
ALWAYS_INLINE real dual_part(real t, real width, real drop, const uint8_t *missing, int i)
{
    const real inside = clip(t, drop - width, width);
    return missing && missing[i] ? 0 : inside;
}

static void ialm_input(void *input, const void *matrix, const void *state, const uint8_t *missing,
                       int count, const IalmBands *bands)
{
    real *restrict X = input;
    const real *M = matrix, *T = state;
    const real drop = bands->nonnegative ? -INFINITY : 0;
    const real last = (real)bands->last, gain = (real)(1 + bands->now / bands->last);
    for (int i = 0; i < count; i++)
        X[i] = M[i] - T[i] + gain * dual_part(T[i], last, drop, missing, i);
}

ALWAYS_INLINE void update(real *X, const real *M, real *T, const real *L, const uint8_t *missing,
                          int count, const IalmBands *bands, IalmSums *sums)
{
    const real drop = bands->nonnegative ? -INFINITY : 0;
    const real last = (real)bands->last, now = (real)bands->now;
    const real carry = (real)(bands->now / bands->last);
    const real carry_next = (real)(bands->next / bands->now);
    const real overshoot = (real)bands->overshoot;
    real residual = 0, moved = 0, l1 = 0, peak = 0;
#pragma omp simd reduction(+ : residual, moved, l1) reduction(max : peak)
    for (int i = 0; i < count; i++) {
        const real old_z = dual_part(T[i], last, drop, missing, i), old_s = T[i] - old_z;
        const real rest = M[i] - L[i];
        const real t = rest + carry * old_z + overshoot * (rest - old_s);
        const real z = dual_part(t, now, drop, missing, i), s = t - z;
        residual += (rest - s) * (rest - s);
        const real square = (s - old_s) * (s - old_s);
        moved += square;
        peak = square > peak ? square : peak;
        l1 += missing && missing[i] ? 0 : ABS(s);
        T[i] = t;
        X[i] = M[i] - s + carry_next * z;
    }
    sums->residual += residual;
    sums->moved += moved;
    sums->l1 += l1;
    sums->peak = peak > sums->peak ? peak : sums->peak;
}

static void ialm_update(void *X, const void *M, void *T, const void *L, const uint8_t *missing,
                        int count, const IalmBands *bands, IalmSums *sums)
{
    if (missing)
        update(X, M, T, L, missing, count, bands, sums);
    else
        update(X, M, T, L, NULL, count, bands, sums);
}

static void multiply(Matrix C, double alpha, Matrix A, Matrix B, double beta)
{
#ifdef __AVX512F__
    if (alpha == 1 && beta == 0 && is_tall_product(C, A)) {
        multiply_tall(C, A, B);
        return;
    }
#endif
    BLAS(gemm)
    (CblasColMajor, A.transposed ? CblasTrans : CblasNoTrans,
     B.transposed ? CblasTrans : CblasNoTrans, C.rows, C.cols, A.cols, (real)alpha, A.data,
     A.stride, B.data, B.stride, (real)beta, C.data, C.stride);
}

static void add_gram(double *gram, const double *X, int rows, int cols, int stride, bool transposed)
{
#ifdef __AVX512F__
    if (!transposed && is_tall_gram(rows, cols)) {
        add_tall_gram(gram, X, rows, cols, (size_t)stride);
        return;
    }
#endif
    cblas_dsyrk(CblasColMajor, CblasUpper, transposed ? CblasNoTrans : CblasTrans, cols, rows, 1, X,
                stride, 1, gram, cols);
}

static void orthonormalize(Matrix A, void *work)
{
    real *tau = work, *rest = tau + A.cols;
    const int length = (QR_WORK - 1) * A.cols;
    LAPACK(geqrf)(LAPACK_COL_MAJOR, A.rows, A.cols, A.data, A.stride, tau, rest, length);
    LAPACK(orgqr)(LAPACK_COL_MAJOR, A.rows, A.cols, A.cols, A.data, A.stride, tau, rest, length);
}

const Kernels KERNELS = {
    .size = sizeof(real),
    .evaluate = evaluate,
    .excess = excess,
    .dot = dot,
    .read = read_entries,
    .write = write_entries,
    .ialm_input = ialm_input,
    .ialm_update = ialm_update,
    .multiply = multiply,
    .add_gram = add_gram,
    .orthonormalize = orthonormalize,
};
