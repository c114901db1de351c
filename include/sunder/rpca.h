/* Robust PCA: splits a matrix M into a low-rank part L and a sparse part S.
 *
 *     SunderRpcaSettings settings;
 *     sunder_rpca_default_settings(&settings, sizeof settings);
 *     SunderRpca *rpca;
 *     if (sunder_rpca_open(&rpca, &settings, rows, columns) < 0)
 *         return;
 *     sunder_rpca_set_columns(rpca, 0, columns, matrix, rows);
 *     if (sunder_rpca_solve(rpca) >= 0)
 *         sunder_rpca_get_columns(rpca, SUNDER_RPCA_LOW_RANK, 0, columns, low_rank, rows);
 *     sunder_rpca_close(&rpca);
 *
 * For a sliding window, turn on warm_start, then replace the oldest columns and solve, again and
 * again. A solve allocates no memory.
 *
 * For compressive measurements b = A(L + S), give A and its adjoint in the settings, and call
 * sunder_rpca_set_measurements() in place of sunder_rpca_set_columns().
 *
 * Structs grow only at their end. The settings carry their size, and the library allocates the
 * others, so a program keeps working with later releases.
 *
 * The library splits its work over its own threads. Set BLAS to one thread: that is fastest, and
 * then the answer is the same, bit for bit, on every run and at every thread count.
 */
#ifndef SUNDER_RPCA_H
#define SUNDER_RPCA_H

#include <stddef.h>
#include <stdint.h>

#include "common.h"

#ifdef __cplusplus
extern "C" {
#endif

#define SUNDER_RPCA_MAX_LONG_SIDE (1 << 30) /* the larger of rows and columns */
#define SUNDER_RPCA_MAX_SHORT_SIDE 16384    /* the smaller */
#define SUNDER_RPCA_MAX_THREADS 64
#define SUNDER_RPCA_NO_RANK (-1) /* as the rank of `sparcs`: L = 0, which leaves CoSaMP */

/* One matrix and its solver. Not thread-safe: use a handle from one thread at a time. */
typedef struct SunderRpca SunderRpca;

typedef enum SunderRpcaPrecision {
    SUNDER_RPCA_DOUBLE,
    SUNDER_RPCA_FLOAT,
} SunderRpcaPrecision;

/* How singular values are found. */
typedef enum SunderRpcaSvd {
    SUNDER_RPCA_SVD_AUTO,       /* the cheapest for the shape and the predicted rank */
    SUNDER_RPCA_SVD_GRAM,       /* eigenvalues of the Gram matrix, accumulated in double */
    SUNDER_RPCA_SVD_DENSE,      /* LAPACK's divide and conquer */
    SUNDER_RPCA_SVD_RANDOMIZED, /* subspace iteration from a random start */
    SUNDER_RPCA_SVD_LANCZOS,    /* block Lanczos from the last step's vectors */
} SunderRpcaSvd;

typedef enum SunderRpcaPart {
    SUNDER_RPCA_LOW_RANK, /* fills in missing entries */
    SUNDER_RPCA_SPARSE,   /* 0 at missing entries */
    SUNDER_RPCA_INPUT,
} SunderRpcaPart;

/* What S is sparse by. The penalty on S is the sum of the 2-norms of the groups. */
typedef enum SunderRpcaGroups {
    SUNDER_RPCA_BY_DEFAULT, /* single entries, or columns with SUNDER_RPCA_OUTLYING_COLUMNS */
    SUNDER_RPCA_BY_COLUMNS,
    SUNDER_RPCA_BY_ROWS,
    SUNDER_RPCA_BY_TILES,
} SunderRpcaGroups;

/* How `manifold` returns from the tangent space to the matrices of its rank. */
typedef enum SunderRpcaRetraction {
    SUNDER_RPCA_ORTHOGRAPHIC, /* at a right angle to the tangent space; needs no SVD */
    SUNDER_RPCA_PROJECTIVE,   /* to the nearest one */
} SunderRpcaRetraction;

/* What a solver can do. */
typedef enum SunderRpcaFeature {
    SUNDER_RPCA_WARM_START = 1 << 0,
    SUNDER_RPCA_MISSING = 1 << 1, /* NaN in M is a missing entry */
    SUNDER_RPCA_NONNEGATIVE = 1 << 2,
    SUNDER_RPCA_HUBER = 1 << 3,
    SUNDER_RPCA_OUTLYING_COLUMNS = 1 << 4, /* S is sparse by whole columns, or rows */
    SUNDER_RPCA_TUNE = 1 << 5,             /* sunder_rpca_tune() works */
    SUNDER_RPCA_OPERATOR = 1 << 6,         /* takes measurements of M */
    SUNDER_RPCA_GROUPS = 1 << 7,           /* takes every SunderRpcaGroups */
} SunderRpcaFeature;

typedef struct SunderRpcaSolver {
    const char *name;
    const char *family;  /* "exact", "stable", "non-convex" or "columns" */
    const char *summary; /* one line */
    unsigned features;   /* SunderRpcaFeature bits */
    double tolerance;    /* its default, in double precision */
    int max_iterations;  /* its default */
} SunderRpcaSolver;

/* The state of a solve, during it and after it. */
typedef struct SunderRpcaResult {
    int iterations;
    int rank;        /* singular values of L above the tolerance times |M|_F */
    int converged;   /* not 0 once `error` is within the tolerance */
    int warm;        /* not 0 if the solve started from the last answer */
    double error;    /* the solver's own stopping measure, relative to |M|_F */
    double residual; /* |M - L - S|_F / |M|_F */
    double
        objective; /* nuclear_norm + lambda l1_norm, with the usual lambda in a max form and lbd */
    double nuclear_norm, l1_norm; /* solvers without an SVD leave the first NaN until the end */
    double sparsity;              /* share of the entries of S that are not 0; set at the end */

    /* The settings in force, given or chosen; 0 where the solver has no use for one. */
    double tolerance, lambda, noise, mu, tau, target_sparsity;
    int target_rank;

    /* Set at the end by a convex solver, unless warm_start is on, and otherwise NaN: the relative
     * duality gap, a bound on how far the objective of its own problem is above the least. */
    double gap;
    double kappa; /* in force, as the settings above */
} SunderRpcaResult;

/* Called after every iteration, on the solving thread, and with 0 iterations while parameters are
 * being estimated. It may call sunder_rpca_get_columns(). An answer other than 0 cancels. */
typedef int SunderRpcaProgress(void *user, const SunderRpcaResult *state);

/* A linear map, in the handle's precision, called on the solving thread. The operator takes a
 * packed column-major matrix to its measurements, and the adjoint goes back. An answer other than 0
 * cancels. */
typedef int SunderRpcaMap(void *user, const void *in, void *out);

/* A number left at its default is chosen from the data. A solver ignores the numbers that it has
 * no use for, but refuses `nonnegative`, `huber`, `groups` and an operator if it lacks the feature.
 *
 * |M|_F is a robust norm: entries over 1,000 times the typical one count as about 100 times that
 * if they end up in S. Below a tolerance of 1e-7 a convex solver has converged only once its gap is
 * within 100 times the tolerance. */
typedef struct SunderRpcaSettings {
    size_t size;        /* set by sunder_rpca_default_settings() */
    const char *solver; /* a name from sunder_rpca_solver(); read during sunder_rpca_open() */
    SunderRpcaProgress *progress;
    void *user;
    SunderRpcaPrecision precision; /* of the work, and of every column passed in or out */
    SunderRpcaSvd svd;
    int threads;        /* 1 by default; 0 uses every processor; up to SUNDER_RPCA_MAX_THREADS */
    int warm_start;     /* not 0: start from the last answer if at most half the columns are new */
    int max_iterations; /* 0 takes the solver's default */
    int nonnegative;    /* not 0: S >= 0 */
    int rank;           /* bound on the rank of L, for non-convex solvers; 0 searches */
    double sparsity;    /* bound on the share of S that is not 0, below 1; 0 searches */
    double tolerance;   /* relative to |M|_F, below 1; 0 takes the solver's default */
    double lambda;      /* weight of |S|_1 against |L|_*; 0 is 1/sqrt(max(rows, columns)) */
    double noise;       /* Frobenius norm of the dense noise; negative, the default, estimates */
    double mu;          /* penalty forms: weight of |L|_* against half the squared misfit */
    double tau;         /* flipped forms: bound on the norm of (L, S), in the units of M */
    double huber;       /* misfits larger than this count linearly; 0 is least squares */
    double growth;      /* factor by which a rising penalty grows at each step; above 1 */
    double forgetting;  /* `online`: the weight that the past keeps at each column, up to 1 */

    double kappa; /* `lbd`: weight of the norms of the columns against |L|_*; 0 is 1.1 */
    SunderRpcaRetraction retraction;
    SunderRpcaGroups groups;     /* any but the default turns warm_start off */
    int tile_width, tile_height; /* in entries, for SUNDER_RPCA_BY_TILES */
    int frame_width;  /* each column is a picture with lines this long; 0: M is the picture */
    int measurements; /* how many the operator gives; 0 if there is none */
    SunderRpcaMap *forward, *adjoint;
    void *operator_user;
} SunderRpcaSettings;

/* The solver with this index, or NULL past the last. */
SUNDER_API const SunderRpcaSolver *sunder_rpca_solver(int index);

/* The solver of this name, or NULL. */
SUNDER_API const SunderRpcaSolver *sunder_rpca_find_solver(const char *name);

/* Fills in the defaults: "ialm" in double. `size` is sizeof(SunderRpcaSettings). */
SUNDER_API void sunder_rpca_default_settings(SunderRpcaSettings *settings, size_t size);

/* Nothing is estimated from measurements, and `noise` is 0 unless given. Returns the name of a
 * setting that the solver then needs and lacks, such as "rank", or NULL. */
SUNDER_API const char *sunder_rpca_lacking(const SunderRpcaSettings *settings);

/* Checks the arguments as sunder_rpca_open() does, and tells how much it would allocate. */
SUNDER_API SunderStatus sunder_rpca_memory(const SunderRpcaSettings *settings, int rows,
                                           int columns, uint64_t *bytes);

/* M starts as zero. */
SUNDER_API SunderStatus sunder_rpca_open(SunderRpca **rpca, const SunderRpcaSettings *settings,
                                         int rows, int columns);

/* Frees the handle and sets *rpca to NULL. */
SUNDER_API void sunder_rpca_close(SunderRpca **rpca);

/* Copies `count` columns into M, from column `first` on, wrapping past the last to column 0. In
 * `data` each column starts `stride` entries after the one before; stride >= rows. */
SUNDER_API SunderStatus sunder_rpca_set_columns(SunderRpca *rpca, int first, int count,
                                                const void *data, size_t stride);

/* With an operator: copies in all its measurements. M itself can then be neither set nor read. */
SUNDER_API SunderStatus sunder_rpca_set_measurements(SunderRpca *rpca, const void *data);

/* SUNDER_OK, or SUNDER_STOPPED_EARLY with the last iterate as the answer. An infinite entry is
 * SUNDER_ERR_DATA, and NaN is SUNDER_ERR_UNSUPPORTED for a solver without SUNDER_RPCA_MISSING. */
SUNDER_API SunderStatus sunder_rpca_solve(SunderRpca *rpca);

/* Of the latest solve; valid for the life of the handle. */
SUNDER_API const SunderRpcaResult *sunder_rpca_result(const SunderRpca *rpca);

/* Copies columns out, addressed as in sunder_rpca_set_columns(). */
SUNDER_API SunderStatus sunder_rpca_get_columns(const SunderRpca *rpca, SunderRpcaPart part,
                                                int first, int count, void *data, size_t stride);

/* The `count` leading terms of L = U diag(values) V', after a solve; the result's rank takes all.
 * U and V get orthonormal columns, packed, in the handle's precision: rows x count and columns x
 * count. The values fall, and the largest entry of each column of V is positive. */
SUNDER_API SunderStatus sunder_rpca_get_factors(SunderRpca *rpca, int count, void *U,
                                                double *values, void *V);

/* Not 0 if the latest solve found that this column, or with SUNDER_RPCA_BY_ROWS this row, does not
 * belong. Only a solver with
 * SUNDER_RPCA_OUTLYING_COLUMNS finds any. */
SUNDER_API int sunder_rpca_is_outlying(const SunderRpca *rpca, int column);

/* For a solver with SUNDER_RPCA_TUNE and at least three rows and columns: holds out a column's
 * worth of entries, and searches for the lambda, and the mu, noise or tau, with which L predicts
 * them best. Later solves use those. It takes about 50 solves, and overwrites L and S. */
SUNDER_API SunderStatus sunder_rpca_tune(SunderRpca *rpca);

/* Makes the next solve start cold. */
SUNDER_API void sunder_rpca_reset(SunderRpca *rpca);

#ifdef __cplusplus
}
#endif

#endif
