/* The arithmetic that the solvers are written in.
 *
 *     SHRINK(S, band, {1, M}, {-1, L}, {1 / mu, Y});      S = shrink(M - L + Y / mu)
 *
 * Work is cut into jobs by its size alone, so the thread count never changes a result.
 */
#ifndef SUNDER_SOLVERS_MATRIX_H
#define SUNDER_SOLVERS_MATRIX_H

#include "base/random.h"
#include "solvers/ops/view.h"

enum { CACHE_LINE = 64 }; /* bytes */

/* Hands out one allocation piece by piece. Without `base` it only adds up the sizes. */
typedef struct Layout {
    char *base;
    uint64_t used;
} Layout;

#define FORMULA(out, finish, band, ...)                                                            \
    sdr_evaluate(&(Formula){out, finish, band, (const Term[]){__VA_ARGS__},                        \
                            (int)(sizeof((const Term[]){__VA_ARGS__}) / sizeof(Term))})

/* Each takes a sum of {weight, matrix} terms. SHRINK is the soft threshold, KEEP the hard one, and
 * CLIP what SHRINK takes away. */
#define SET(X, ...) FORMULA((X).data, FINISH_NONE, (Band){0}, __VA_ARGS__)
#define SHRINK(X, band, ...) FORMULA((X).data, FINISH_SHRINK, band, __VA_ARGS__)
#define KEEP(X, band, ...) FORMULA((X).data, FINISH_KEEP, band, __VA_ARGS__)
#define CLIP(X, band, ...) FORMULA((X).data, FINISH_CLIP, band, __VA_ARGS__)
#define NORM(...) FORMULA(NULL, FINISH_NONE, (Band){0}, __VA_ARGS__).norm

Change sdr_evaluate(const Formula *formula);
Excess sdr_excess(Matrix X, Band band);
double sdr_dot(Matrix X, Matrix Y);
void sdr_zero(Matrix X);
void sdr_gaussian(Matrix X, Random *random);

/* out = f(a, b, parameter) entry by entry, in double: slow, for what a formula cannot say. */
void sdr_map(Matrix out, double (*f)(double, double, double), Matrix A, Matrix B, double parameter);

void sdr_multiply_entries(Matrix out, Matrix A, Matrix B);

/* Multiplies by 2^exponent. */
void sdr_scale_exactly(Matrix X, int exponent);

/* `missing` may be NULL. */
void sdr_fill_missing(Matrix X, const uint8_t *missing, double value);

/* -1, 0 or 1 for each entry of X. */
void sdr_sign(Matrix out, Matrix X);

/* Any view to and from packed column-major doubles. */
void sdr_read(double *out, Matrix X);
void sdr_write(Matrix X, const double *in);

/* Lays out an engine for matrices whose shorter side is at most `side`. */
void sdr_engine_init(Engine *engine, Layout *layout, bool single, int side, int threads);
void *sdr_take(Layout *layout, size_t count, size_t size);
Matrix sdr_take_matrix(Layout *layout, Engine *engine, int rows, int cols);

#endif
