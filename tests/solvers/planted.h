/* Matrices with a known answer, and a solve in one call. Everything here is in double. */
#ifndef SUNDER_TESTS_PLANTED_H
#define SUNDER_TESTS_PLANTED_H

#include <string.h>

#include <sunder/rpca.h>

#include "base/random.h"
#include "check.h"

typedef struct Split {
    int rows, cols, count;
    double *M, *L, *S;
    double noise; /* Frobenius norm of M - L - S */
    SunderStatus status;
    SunderRpcaResult result;
} Split;

static inline Split new_split(int rows, int cols)
{
    const int count = rows * cols;
    double *memory = calloc(3 * (size_t)count, sizeof *memory);
    REQUIRE(memory);
    return (Split){rows, cols, count, memory, memory + count, memory + 2 * count, 0, 0, {0}};
}

static inline void free_split(Split *split)
{
    free(split->M);
}

static inline double distance(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += pow(a[i] - (b ? b[i] : 0), 2);
    return sqrt(sum);
}

static inline double low_rank_error(const Split *answer, const Split *truth)
{
    return distance(answer->L, truth->L, truth->count) / distance(truth->L, NULL, truth->count);
}

/* The model of Ma and Aybat's survey: Gaussian factors, outliers of the same mean size as the
 * entries of L, and Gaussian noise at `decibels` below the two (INFINITY for none). */
static inline Split plant(int rows, int cols, int rank, double sparsity, double decibels,
                          uint64_t seed)
{
    Random random = {seed};
    Split x = new_split(rows, cols);
    for (int k = 0; k < rank; k++) {
        for (int i = 0; i < rows; i++)
            x.M[i] = random_normal(&random);
        for (int j = 0; j < cols; j++) {
            const double v = random_normal(&random);
            for (int i = 0; i < rows; i++)
                x.L[j * rows + i] += x.M[i] * v;
        }
    }
    for (int i = 0; i < x.count; i++) {
        if (random_uniform(&random) < sparsity)
            x.S[i] = (2 * random_uniform(&random) - 1) * sqrt(8 * rank / M_PI);
        x.M[i] = x.L[i] + x.S[i];
    }
    const double deviation = distance(x.M, NULL, x.count) / sqrt(x.count) * pow(10, -decibels / 20);
    for (int i = 0; i < x.count; i++)
        x.M[i] += deviation * random_normal(&random);
    x.noise = deviation * sqrt(x.count);
    return x;
}

/* L has an RMS entry of about 1, and singular values that fall evenly by `condition` in all. The
 * outliers are uniform within `size`. */
static inline Split plant_decaying(int rows, int cols, int rank, double condition, double sparsity,
                                   double size, uint64_t seed)
{
    Split x = new_split(rows, cols);
    for (int k = 0; k < rank; k++) {
        Split term = plant(rows, cols, 1, 0, INFINITY, 100 * seed + (uint64_t)k);
        const double value = rank > 1 ? pow(condition, -k / (rank - 1.0)) : 1;
        const double gain = value * sqrt(x.count) / distance(term.L, NULL, x.count);
        for (int i = 0; i < x.count; i++)
            x.L[i] += gain * term.L[i];
        free_split(&term);
    }
    Random random = {~seed};
    for (int i = 0; i < x.count; i++) {
        if (random_uniform(&random) < sparsity)
            x.S[i] = (2 * random_uniform(&random) - 1) * size;
        x.M[i] = x.L[i] + x.S[i];
    }
    return x;
}

static inline SunderRpcaSettings settings_for(const char *solver)
{
    SunderRpcaSettings settings;
    sunder_rpca_default_settings(&settings, sizeof settings);
    settings.solver = solver;
    return settings;
}

#define FOR_EACH_SOLVER(solver)                                                                    \
    for (const SunderRpcaSolver *(solver) = sunder_rpca_solver(0); (solver);                       \
         (solver) = next_solver(solver))

static inline const SunderRpcaSolver *next_solver(const SunderRpcaSolver *solver)
{
    int index = 0;
    while (sunder_rpca_solver(index++) != solver)
        continue;
    return sunder_rpca_solver(index);
}

/* `names` has a space before and after each. */
static inline bool is_among(const SunderRpcaSolver *solver, const char *names)
{
    char word[32];
    snprintf(word, sizeof word, " %s ", solver->name);
    return strstr(names, word) != NULL;
}

/* The others have a model of their own. */
static inline bool is_general(const SunderRpcaSolver *solver)
{
    return !is_among(solver, " median static lbd trimmed ");
}

static inline void fetch(const SunderRpca *rpca, bool single, SunderRpcaPart part, Split *split)
{
    double *out = part == SUNDER_RPCA_LOW_RANK ? split->L : split->S;
    float *narrow = malloc((size_t)split->count * sizeof *narrow);
    REQUIRE(narrow);
    REQUIRE(sunder_rpca_get_columns(rpca, part, 0, split->cols, single ? (void *)narrow : out,
                                    (size_t)split->rows) == SUNDER_OK);
    for (int i = 0; single && i < split->count; i++)
        out[i] = narrow[i];
    free(narrow);
}

static inline void put(SunderRpca *rpca, bool single, int first, int count, const double *columns,
                       int rows)
{
    float *narrow = malloc((size_t)(rows * count) * sizeof *narrow);
    REQUIRE(narrow);
    for (int i = 0; single && i < rows * count; i++)
        narrow[i] = (float)columns[i];
    REQUIRE(sunder_rpca_set_columns(rpca, first, count, single ? (const void *)narrow : columns,
                                    (size_t)rows) == SUNDER_OK);
    free(narrow);
}

static inline Split solve(const SunderRpcaSettings *settings, const Split *problem)
{
    const bool single = settings->precision == SUNDER_RPCA_FLOAT;
    Split answer = new_split(problem->rows, problem->cols);
    memcpy(answer.M, problem->M, (size_t)answer.count * sizeof(double));
    SunderRpca *rpca;
    REQUIRE(sunder_rpca_open(&rpca, settings, answer.rows, answer.cols) == SUNDER_OK);
    put(rpca, single, 0, answer.cols, answer.M, answer.rows);
    answer.status = sunder_rpca_solve(rpca);
    answer.result = *sunder_rpca_result(rpca);
    fetch(rpca, single, SUNDER_RPCA_LOW_RANK, &answer);
    fetch(rpca, single, SUNDER_RPCA_SPARSE, &answer);
    sunder_rpca_close(&rpca);
    return answer;
}

#endif
