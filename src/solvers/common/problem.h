/* What a solver is given, and how it describes itself. */
#ifndef SUNDER_SOLVERS_PROBLEM_H
#define SUNDER_SOLVERS_PROBLEM_H

#include <float.h>

#include <sunder/rpca.h>

#include "solvers/ops/groups.h"
#include "solvers/ops/svd.h"

enum { MAX_WORK = 7, MAX_FACTORS = 3, SAMPLE_SIZE = 4096 };

/* The features of every solver whose step on S is a soft threshold by band(). */
enum { CONVEX = SUNDER_RPCA_MISSING | SUNDER_RPCA_NONNEGATIVE | SUNDER_RPCA_TUNE };

/* L = U V', and scratch of the shapes of U, V and U'U. U and the `left` follow each other in
 * memory, as do V and the `right`. */
typedef struct Factors {
    int rank;
    Matrix U, V, left[MAX_FACTORS - 1], right[MAX_FACTORS - 1], square[2];
} Factors;

/* Deviations at which a residual is clipped. Few Gaussian entries lie beyond, so little
 * is lost against least squares. */
static const double HUBER_WIDTH = 2;

/* What a rough first solve says about the data. */
typedef struct Estimate {
    bool done;
    int rank;
    double outliers;  /* entries beyond the noise */
    double deviation; /* of the noise in one entry */
    double nuclear, l1;
} Estimate;

/* The caller's operator A, divided by `gain` so that A'A is the identity on average. */
typedef struct Sensing {
    Matrix given, b, scratch; /* measurements: the caller's, in our units, and a third vector */
    double gain, lipschitz;   /* the second is |A|^2; both are 1 without an operator */
} Sensing;

typedef struct Solver Solver;

typedef struct Problem {
    const Solver *solver;

    /* M is 0 where it is missing, not all zero, and of a size whose squares are safe. L and S start
     * as zero, unless `warm` is set. With an operator M is A'b, and `observed` and `norm` are b's.
     */
    Matrix M, L, S;
    Matrix work[MAX_WORK];  /* as many of M's shape as the solver asked for, kept between solves */
    const uint8_t *missing; /* NULL if nothing is */
    double observed;        /* entries that are not missing */
    double norm;            /* |M|_F */
    double lambda, tolerance;
    SunderRpcaSettings given; /* in the units of this M */
    Sensing sensing;
    Groups groups;         /* those that were asked for, or the columns */
    const Groups *penalty; /* what |S|_1 sums over; NULL for single entries */
    double folded;         /* what folding took from |S|_1, in the caller's units; see gross.h */

    bool warm;
    const uint8_t *fresh; /* for each column: it was replaced since the last solve */
    double last_width;    /* for a warm start: the threshold on S from which to resume */

    /* The solver keeps rank and nuclear_norm up to date, and notes the parameters that it uses. */
    SunderRpcaResult state;
    double unshrunk;      /* if not 0, S is yet to be shrunk by this, and state.l1_norm is known */
    double low_rank_norm; /* |L|_F, after an SVD */
    bool cancelled;
    bool witnessed;    /* the search of duality.h has begun */
    uint8_t *outlying; /* for each of `groups`, from a solver that finds whole ones */

    Engine engine;
    Matrix factor_memory[3]; /* left, right, square */

    double *lines; /* room for two rows and two columns */
    Svd svd;
    Estimate estimate;
    double *sample; /* SAMPLE_SIZE of them */
    double unit;    /* the caller's M is this times ours */
    SunderRpcaResult result;
} Problem;

/* Settings that a solver estimates from M, and so needs with an operator. */
enum { NEEDS_RANK = 1, NEEDS_SPARSITY = 2, NEEDS_TAU = 4, NEEDS_LAMBDA = 8 };

struct Solver {
    SunderRpcaSolver info;
    int matrices;                                             /* in Problem.work */
    int (*more_matrices)(const SunderRpcaSettings *settings); /* for some settings; may be NULL */
    int factors;                                              /* pairs of them, U and V included */
    unsigned needs;
    void (*solve)(Problem *p);
    double (*gap)(Problem *p); /* of a convex solver, at the end of an iteration */
};

/* Ends an iteration, given the norms of M - L - S and of the solver's stopping measure. Reports
 * progress, and says whether to go on. */
bool sdr_continue(Problem *p, double residual, double error);

/* The same for work before the first iteration. */
bool sdr_may_go_on(Problem *p);

/* For an answer that passed the stopping test, but is known to be no solution. */
void sdr_withdraw_claim(Problem *p);

/* Brings Problem.result up to date, in the caller's units. */
void sdr_publish(Problem *p);

/* sdr_svd_rebuild(), and a note of the rank and the nuclear norm. */
void sdr_rebuild(Problem *p, Matrix L, Matrix X, int rank, double shift);
void sdr_note_rank(Problem *p, int rank, double shift);

/* L = X with its singular values shrunk by `threshold`; L may be X. */
void sdr_shrink_spectrum(Problem *p, Matrix L, Matrix X, double threshold);

/* Finds the rank and the nuclear norm of an L that did not come from an SVD. */
void sdr_measure_low_rank(Problem *p);

/* Views of the memory for factors. */
Factors sdr_factors(Problem *p, int rank);

/* The factors of the transposed problem, so that one step serves for U and for V. */
Factors sdr_swapped(const Factors *f);

/* The weight of |S|_1 for a caller who gives none. */
double sdr_usual_lambda(const Problem *p);

/* The inverse of the penalty, for the splitting methods that keep it fixed. */
double sdr_fixed_step(const Problem *p);

/* A weight on the nuclear norm, or a smoothing, that changes L by about the tolerance. */
double sdr_negligible_weight(const Problem *p);

/* J(Y) = max(|Y|_2, |Y|_inf / lambda), the norm that is at most 1 for a feasible multiplier. */
double sdr_dual_norm(Problem *p, Matrix Y);

/* Starts the fresh columns of L as the column before them, and those of S as the rest of M.
 * Returns the RMS of that rest: the surprise. */
double sdr_start_fresh_columns(Problem *p);

/* The next inverse of a rising penalty. One that rises for ever can freeze the iterates short of
 * the optimum, so at a tight tolerance it follows the balance of the residual and the last move. */
double sdr_next_step(const Problem *p, double step, double growth, double residual, double moved);

/* Where continuation starts: at |M|_2, or if warm at a weight that lets the fresh columns travel.
 */
double sdr_first_mu(Problem *p);

/* Continuation: the next value of a weight on its way down. The divisor is the caller's, or else
 * `growth`, or more if that would not arrive within the cap on iterations. Steps shrink with
 * the weight, so a tight tolerance takes half that cap on the way to a negligible one. */
double sdr_lower(const Problem *p, double weight, double final, double growth);

/* The value that would be at `index` if they were sorted. Reorders them. */
double sdr_select(double *values, size_t count, size_t index);

/* Tighter than any default: the caller wants the optimum itself, and gets a proof. */
static inline bool is_tight(double tolerance)
{
    return tolerance < 1e-7;
}

static inline bool is_measured(const Problem *p)
{
    return p->given.measurements > 0;
}

/* The band of the threshold on S. */
static inline Band band(const Problem *p, double width)
{
    return (Band){p->given.nonnegative ? -INFINITY : -width, width, p->missing, p->penalty};
}

static inline Band two_sided(const Problem *p, double width)
{
    return within(width, p->missing);
}

/* An error in every entry that stays well within the tolerance. */
static inline double negligible_entry(const Problem *p)
{
    return p->tolerance * p->norm / sqrt(p->observed) / 10;
}

/* For a solver with a loose tolerance: large outliers make M much larger than L, and would hide an
 * error in L. Scales the error up to be relative to L, within reason. */
static inline double against_low_rank(const Problem *p, double error)
{
    return error * p->norm / fmin(fmax(p->low_rank_norm, p->norm / 100), p->norm);
}

static inline double l1_norm(const Problem *p, Matrix S)
{
    return sdr_excess(S, (Band){0, 0, p->missing, p->penalty}).sum;
}

static inline double given_or(double given, double fallback)
{
    return given > 0 ? given : fallback;
}

static inline int highest_searched_rank(int side)
{
    return imax(side / 2, 1);
}

/* Scales X, whose norm is given, into the ball of this radius. */
static inline void into_ball(Matrix X, double norm, double radius)
{
    if (norm > radius)
        SET(X, {radius / norm, X});
}

/* The stopping measure at a fixed penalty. There the residual stalls at the level of the noise
 * long after L and S have settled, so it gets the looser test of the two. */
static inline double splitting_error(const Problem *p, double residual, double moved)
{
    return fmax(residual, 10 * against_low_rank(p, moved));
}

/* Keeps a solve going while a falling weight is still `above` times its final value. */
static inline double with_continuation(const Problem *p, double error, double above)
{
    return above > 1 ? fmax(error, above * p->tolerance * p->norm) : error;
}

/* Nesterov's sequence: advances t and returns the weight of the last move. */
static inline double momentum(double *t)
{
    const double last = *t;
    *t = (1 + sqrt(1 + 4 * last * last)) / 2;
    return (last - 1) / *t;
}

#endif
