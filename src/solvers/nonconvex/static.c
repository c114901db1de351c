/* ADMM for a background that does not change (Yang, Pong and Chen, 2017):
 *
 *     min rho sum sqrt|S_ij| + |M - Z|_F^2 / 2  subject to  L + S = Z,  L = [x, x, ..., x].
 *
 * The root, their bridge penalty, hardly shrinks a large entry of S, so outliers on one side do not
 * drag x as they drag a median. The dual step may be any below the golden ratio. Our choices: no
 * bound on x, and a rho whose threshold starts beyond every entry and follows the scatter down.
 */
#include "solvers/common/estimate.h"

static const double DUAL_STEP = 0.8,
                    PENALTY = 1.5; /* the proof needs the second above 1 / the first */
static const double PATIENCE = 8;  /* the threshold stays this many times the largest move in x */

/* argmin w sqrt|s| + (s - x)^2 / 2, for the w at which it leaves 0 at this threshold. */
static double half_threshold(double x, double same, double threshold)
{
    if (fabs(same) <= threshold)
        return 0;
    const double angle = acos(M_SQRT1_2 * pow(threshold / fabs(x), 1.5));
    return 2 * x / 3 * (1 + cos(2 * (M_PI - angle) / 3));
}

/* Replaces each column of L by their mean. */
static void average_columns(Problem *p)
{
    const Factors f = sdr_factors(p, 1);
    for (size_t j = 0; j < entries(f.V); j++)
        set_entry_at(f.V, j, 1);
    sdr_multiply(f.U, 1.0 / p->L.cols, p->L, f.V, 0);
    sdr_multiply(p->L, 1, f.U, transpose(f.V), 0);
    p->low_rank_norm = p->state.nuclear_norm = NORM({1, p->L});
    p->state.rank = p->low_rank_norm > 0;
}

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Z = p->work[0], Y = p->work[1], X = p->work[2];
    const double beta = PENALTY, c = 1 / (1 + beta), step = DUAL_STEP * beta;
    double width = sdr_excess(M, (Band){0}).peak, error;
    SET(Z, {1, M});
    sdr_zero(Y);
    do {
        SET(X, {1, L});
        SET(L, {1, Z}, {1 / beta, Y}, {-1, S});
        average_columns(p);
        const Change change = SET(X, {1, L});

        SET(X, {1, Z}, {1 / beta, Y}, {-1, L});
        sdr_map(X, half_threshold, X, X, width);
        for (size_t i = 0; p->missing && i < entries(M); i++)
            if (p->missing[i])
                set_entry_at(X, i, -entry_at(L, i));
        const double moved = hypot(SET(S, {1, X}).moved, change.moved);
        SET(Z, {c, M}, {-c, Y}, {c * beta, L}, {c * beta, S});
        const double infeasible = SET(Y, {1, Y}, {-step, L}, {-step, S}, {step, Z}).moved;

        SET(X, {1, M}, {-1, L});
        const double aim = sdr_narrow(p, width, sdr_scatter(p, X));
        error = fmax(fmax(moved, infeasible), (width - aim) * sqrt(p->observed));
        width = fmin(fmax(aim, PATIENCE * change.peak), width);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_static = {
    .info = {"static", "non-convex", "a static background with a non-convex penalty on S",
             SUNDER_RPCA_MISSING, 1e-5, 1000},
    .matrices = 3,
    .factors = 1,
    .solve = solve,
};
