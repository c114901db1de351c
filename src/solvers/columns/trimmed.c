/* The trimmed reconstruction error (Podosinnikova, Setzer and Hein, 2014):
 *
 *     min over a centre c and an orthonormal U of the sum of the t least |(I - U U')(m_j - c)|^2.
 *
 * A step takes the t nearest columns, replaces U by the polar factor of their scatter matrix times
 * U, and c by their mean. As in the authors' code t is half the columns by default, c starts as the
 * median, and U at random, several times.
 *
 * Our choices: a start is judged after a few steps; only the span of U counts, so QR serves for the
 * polar factor; and, as in lbd.c, a column that is far beyond the t-th is all in S and 0 in L.
 */
#include <string.h>

#include "solvers/columns/outlying.h"
#include "solvers/common/estimate.h"

enum { STARTS = 10, TRIAL_STEPS = 6 };
static const double UNUSUAL = 4; /* the distance of an outlier, over the median distance */

/* The samples are the columns of these views. */
typedef struct Trimming {
    Problem *p;
    Factors f;
    Matrix M, centre, weights; /* a kept sample weighs 1, the others 0 */
    size_t kept;
    double median; /* distance */
} Trimming;

/* `out` = M - c. */
static void centre_samples(const Trimming *t, Matrix out)
{
    const Matrix ones = columns_of(t->f.right[1], 0, 1);
    for (size_t j = 0; j < entries(ones); j++)
        set_entry_at(ones, j, 1);
    SET(out, {1, t->p->M});
    sdr_multiply(by_lines(t->p, out), -1, t->centre, transpose(ones), 1);
}

/* Leaves the residuals in S, their norms in the groups, and the weights. Returns the objective. */
static double choose_nearest(Trimming *t)
{
    Problem *p = t->p;
    const Matrix E = by_lines(p, p->S);
    centre_samples(t, p->S);
    sdr_multiply(t->f.V, 1, transpose(E), t->f.U, 0);
    sdr_multiply(E, -1, t->f.U, transpose(t->f.V), 1);
    sdr_excess(p->S, lines_within(p, 0));

    const size_t n = p->groups.count;
    const double *norms = p->groups.norms;
    memcpy(p->lines, norms, n * sizeof *norms);
    t->median = sdr_select(p->lines, n, (n - 1) / 2);
    const double limit = sdr_select(p->lines, n, t->kept - 1);
    double sum = 0;
    for (size_t j = 0; j < n; j++) {
        set_entry_at(t->weights, j, norms[j] <= limit);
        sum += norms[j] <= limit ? norms[j] * norms[j] : 0;
    }
    return sum;
}

/* Returns the objective after it. */
static double step(Trimming *t)
{
    Problem *p = t->p;
    for (int k = 0; k < t->f.rank; k++)
        sdr_multiply_entries(columns_of(t->f.V, k, 1), columns_of(t->f.V, k, 1), t->weights);
    centre_samples(t, p->S);
    sdr_multiply(t->f.U, 1, by_lines(p, p->S), t->f.V, 0);
    sdr_orthonormalize(t->f.U);
    choose_nearest(t);
    sdr_multiply(t->centre, 1 / sdr_excess(t->weights, (Band){0}).count, t->M, t->weights, 0);
    return choose_nearest(t);
}

static void start(Trimming *t, Matrix median, uint64_t seed)
{
    SET(t->centre, {1, median});
    sdr_gaussian(t->f.U, &(Random){seed});
    sdr_orthonormalize(t->f.U);
    choose_nearest(t);
}

static void find_median(const Trimming *t, Matrix median)
{
    const size_t n = (size_t)t->M.cols;
    for (int i = 0; i < t->M.rows; i++) {
        sdr_read(t->p->lines, transpose(rows_of(t->M, i, 1)));
        set_entry_at(median, (size_t)i, sdr_select(t->p->lines, n, n / 2));
    }
}

static uint64_t best_seed(Trimming *t, Matrix median)
{
    uint64_t best = 0;
    double least = INFINITY;
    for (uint64_t seed = 0; seed < STARTS && sdr_may_go_on(t->p); seed++) {
        start(t, median, seed);
        double objective = 0;
        for (int i = 0; i < TRIAL_STEPS; i++)
            objective = step(t);
        best = objective < least ? seed : best;
        least = fmin(objective, least);
    }
    return best;
}

/* From the residuals in S. Returns how far the projections moved. */
static double split(Trimming *t)
{
    Problem *p = t->p;
    const double moved = SET(p->work[0], {1, p->M}, {-1, p->S}).moved;
    const double limit = fmax(UNUSUAL * t->median, 10 * p->tolerance * p->norm);
    for (size_t j = 0; j < p->groups.count; j++)
        p->outlying[j] = p->groups.norms[j] > limit && entry_at(t->weights, j) == 0;
    size_t at = 0;
    for (int j = 0; j < p->M.cols; j++) {
        for (int i = 0; i < p->M.rows; i++, at++) {
            const bool outlying = p->outlying[group_of(&p->groups, i, j)];
            set_entry_at(p->L, at, outlying ? 0 : entry_at(p->work[0], at));
            set_entry_at(p->S, at, outlying ? entry_at(p->M, at) : 0);
        }
    }
    return moved;
}

static void solve(Problem *p)
{
    const Factors stored = sdr_factors(p, p->state.target_rank = sdr_rank_bound(p));
    Trimming t = {.p = p, .M = by_lines(p, p->M)};
    t.f = t.M.transposed ? sdr_swapped(&stored) : stored;
    t.centre = columns_of(t.f.left[0], 0, 1);
    t.weights = columns_of(t.f.right[0], 0, 1);
    const double n = t.M.cols, share = fmin(given_or(p->given.sparsity, 0.5), 0.5);
    t.kept = (size_t)(n - floor(share * n));
    p->state.target_sparsity = share;
    p->state.nuclear_norm = NAN;
    p->state.rank = t.f.rank;

    const Matrix median = columns_of(t.f.left[1], 0, 1);
    find_median(&t, median);
    start(&t, median, best_seed(&t, median));
    sdr_zero(p->work[0]);
    double moved;
    do {
        step(&t);
        moved = split(&t);
    } while (sdr_continue(p, NORM({1, p->M}, {-1, p->L}, {-1, p->S}), moved));
    sdr_measure_low_rank(p);
}

const Solver sdr_trimmed = {
    .info = {"trimmed", "columns",
             "PCA of the half of the columns that fits best; lists the far ones",
             SUNDER_RPCA_OUTLYING_COLUMNS, 1e-6, 500},
    .matrices = 1,
    .factors = 3,
    .solve = solve,
};
