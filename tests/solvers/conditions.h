/* How far an answer is from the optimality conditions of its solver, recomputed from M, L and S.
 * Each measure is relative, and 0 at a solution. */
#ifndef SUNDER_TESTS_CONDITIONS_H
#define SUNDER_TESTS_CONDITIONS_H

#include "spectrum.h"

static inline double *new_misfit(const Split *x)
{
    double *G = calloc((unsigned)x->count, sizeof *G);
    REQUIRE(G);
    for (int i = 0; i < x->count; i++)
        G[i] = isnan(x->M[i]) ? 0 : x->M[i] - x->L[i] - x->S[i];
    return G;
}

static inline double l1_distance(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += isnan(a[i]) ? 0 : fabs(a[i] - (b ? b[i] : 0));
    return sum;
}

static inline double pursuit_cost(const Split *x, const double *L, double lambda)
{
    return nuclear_norm(L, x->rows, x->cols) + lambda * l1_distance(x->M, L, x->count);
}

/* Least squares at a fixed rank: the misfit has no slope along the manifold. */
static inline double slope_on_manifold(const Split *x)
{
    double *G = new_misfit(x);
    const int bound =
        x->result.target_rank; /* which the columns of `online` only keep one by one */
    project_on_tangent(G, x->L, x->rows, x->cols, x->result.rank < bound ? x->result.rank : bound);
    const double slope = distance(G, NULL, x->count);
    free(G);
    return slope / fmax(distance(x->L, NULL, x->count), 1e-300);
}

/* The same within the span of the shorter side, to which `facial` keeps: G L' or G'L is 0. */
static inline double slope_within_face(const Split *x)
{
    const bool wide = x->cols > x->rows;
    const int length = wide ? x->cols : x->rows, side = wide ? x->rows : x->cols;
    double *G = new_misfit(x), *product = calloc((unsigned)(length * length), sizeof *product);
    REQUIRE(product);
    cblas_dgemm(CblasColMajor, wide ? CblasTrans : CblasNoTrans, wide ? CblasNoTrans : CblasTrans,
                length, length, side, 1, G, x->rows, x->L, x->rows, 0, product, length);
    const double slope = distance(product, NULL, length * length);
    free(product);
    free(G);
    return slope / fmax(pow(distance(x->L, NULL, x->count), 2), 1e-300);
}

/* weight |L|_* + |M - L|_1 at a fixed rank: the most that it falls, over the length of the step,
 * along the manifold towards `other`, towards M's signs, or at random. */
static inline double descent_on_manifold(const Split *x, const double *other, double weight)
{
    Split probe = new_split(x->rows, x->cols);
    Random random = {1};
    const double length = 1e-3 * distance(x->L, NULL, x->count);
    const double now =
        weight * nuclear_norm(x->L, x->rows, x->cols) + l1_distance(x->M, x->L, x->count);
    double worst = 0;
    for (int trial = 0; trial < 6; trial++) {
        for (int i = 0; i < x->count; i++)
            probe.S[i] = trial == 0   ? other[i] - x->L[i]
                         : trial == 1 ? (x->S[i] > 0) - (x->S[i] < 0)
                                      : random_normal(&random);
        project_on_tangent(probe.S, x->L, x->rows, x->cols, x->result.rank);
        const double norm = distance(probe.S, NULL, x->count);
        if (norm == 0 || length == 0)
            continue;
        for (int i = 0; i < x->count; i++)
            probe.L[i] = x->L[i] + length / norm * probe.S[i];
        const double then =
            weight * nuclear_norm(probe.L, x->rows, x->cols) + l1_distance(x->M, probe.L, x->count);
        worst = fmax(worst, (now - then) / (length * sqrt(x->count)));
    }
    free_split(&probe);
    return worst;
}

/* S is a threshold of M - L: nothing outside it is larger than something in it. */
static inline double disorder_of_support(const Split *x)
{
    double least_in = INFINITY, most_out = 0;
    for (int i = 0; i < x->count; i++) {
        const double size = fabs(x->M[i] - x->L[i]);
        if (x->S[i] != 0)
            least_in = fmin(least_in, size);
        else
            most_out = fmax(most_out, size);
    }
    return fmax(most_out - least_in, 0) / fmax(distance(x->L, NULL, x->count), 1e-300);
}

/* Identical columns. With `signs` as many of a row lie above L as below, but for ties; without, the
 * row's misfit sums to 0. */
static inline double imbalance_of_rows(const Split *x, bool signs)
{
    double worst = 0, *G = new_misfit(x);
    for (int i = 0; i < x->rows; i++) {
        double sum = 0, ties = 0;
        for (int at = i; at < x->count; at += x->rows) {
            sum += signs ? (x->M[at] > x->L[at]) - (x->M[at] < x->L[at]) : G[at];
            ties += signs && x->M[at] == x->L[at];
            worst = fmax(worst, x->L[at] != x->L[i]);
        }
        const double unit = signs ? 1 : sqrt(x->cols) * distance(x->M, NULL, x->count);
        worst = fmax(worst, (fabs(sum) - ties) / unit);
    }
    free(G);
    return worst;
}

/* The flipped forms: the Frank-Wolfe gap of half the squared misfit, over |M|_F^2. */
static inline double flipped_gap(const Split *x, bool max_form, double tau, double lambda)
{
    double *G = new_misfit(x), *values = calloc((size_t)x->rows, sizeof *values);
    REQUIRE(values);
    singular_values(values, G, x->rows, x->cols);
    const double largest = fabs(G[cblas_idamax(x->count, G, 1)]) / lambda;
    const double polar = max_form ? values[0] + largest : fmax(values[0], largest);
    const double along = cblas_ddot(x->count, G, 1, x->L, 1) + cblas_ddot(x->count, G, 1, x->S, 1);
    free(values);
    free(G);
    return (tau * polar - along) / pow(distance(x->M, NULL, x->count), 2);
}

/* `trimmed`: among the half of the columns that are nearest to L, the misfit sums to 0 and does not
 * correlate with L. */
static inline double slope_of_nearest(const Split *x)
{
    const int m = x->rows, n = x->cols;
    double *G = new_misfit(x), *moments = calloc((size_t)m * ((size_t)m + 1), sizeof *moments);
    REQUIRE(moments);
    for (int j = 0; j < n; j++) {
        int nearer = 0;
        for (int k = 0; k < n; k++)
            nearer +=
                distance(x->M + k * m, x->L + k * m, m) < distance(x->M + j * m, x->L + j * m, m);
        if (2 * nearer >= n)
            continue;
        cblas_dger(CblasColMajor, m, m, 1, G + j * m, 1, x->L + j * m, 1, moments, m);
        cblas_daxpy(m, distance(x->L, NULL, x->count) / sqrt(n), G + j * m, 1, moments + m * m, 1);
    }
    const double slope = distance(moments, NULL, m * (m + 1));
    free(moments);
    free(G);
    return slope / fmax(pow(distance(x->L, NULL, x->count), 2), 1e-300);
}

#endif
