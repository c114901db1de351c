/* Steepest ascent on the dual of exact pursuit (Lin, Ganesh, Wright, Wu, Chen and Ma, 2009):
 *
 *     max <M, Y>  subject to  J(Y) = max(|Y|_2, |Y|_inf / lambda) <= 1.
 *
 * M is projected on the normal cone at Y, the sum of a cone of low-rank matrices and one of sparse
 * matrices, by alternating between the two. The projection is L + S, and the rest of M is the
 * direction of ascent. Our choices: a constraint counts as active within `slack`, which bounds the
 * duality gap and halves as the residual falls, and the line search doubles or halves its step.
 */
#include <limits.h>

#include "solvers/common/duality.h"

static const double FIRST_SLACK = 0.2;
static const double PROJECTION_ERROR = 0.02; /* of the direction's length */
enum { MAX_ALTERNATIONS = 50, MAX_HALVINGS = 30 };

/* The nearest entry that has the sign of y, if y is at its bound, and 0 otherwise. */
static double sparse_cone(double x, double y, double bound)
{
    return fabs(y) >= bound && x * y > 0 ? x : 0;
}

/* L = the nearest U W V' to M - S with W positive semidefinite. */
static void project_low_rank(Problem *p, const Factors *f)
{
    const Matrix W = f->square[0];
    SET(p->L, {1, p->M}, {-1, p->S});
    sdr_multiply(f->left[0], 1, p->L, f->V, 0);
    sdr_multiply(W, 0.5, transpose(f->U), f->left[0], 0);
    sdr_multiply(W, 0.5, transpose(f->left[0]), f->U, 1);
    sdr_matrix_power(&p->svd, W, 0, 1);
    sdr_multiply(f->left[0], 1, f->U, W, 0);
    sdr_multiply(p->L, 1, f->left[0], transpose(f->V), 0);
}

/* Leaves M - L - S in `ascent` and returns its norm. */
static double project(Problem *p, Matrix Y, double slack, Matrix ascent)
{
    const Factors f = sdr_factors(p, sdr_svd(&p->svd, Y, 1 - slack, INT_MAX));
    sdr_svd_vectors(&p->svd, Y, f.U, f.V);
    p->state.rank = f.rank;
    sdr_zero(p->L);
    for (int i = 1;; i++) {
        if (f.rank)
            project_low_rank(p, &f);
        SET(p->S, {1, p->M}, {-1, p->L});
        sdr_map(p->S, sparse_cone, p->S, Y, p->lambda * (1 - slack));
        const Change change = SET(ascent, {1, p->M}, {-1, p->L}, {-1, p->S});
        if (i == MAX_ALTERNATIONS || (i > 1 && change.moved <= PROJECTION_ERROR * change.norm))
            return change.norm;
    }
}

/* The dual objective at Y + step ascent, scaled to the boundary. */
static double value_at(Problem *p, Matrix Y, double step, Matrix ascent, Matrix trial)
{
    SET(trial, {1, Y}, {step, ascent});
    return sdr_dot(p->M, trial) / sdr_dual_norm(p, trial);
}

static void solve(Problem *p)
{
    const Matrix Y = p->work[0], ascent = p->work[1], trial = p->work[2];
    sdr_sign(Y, p->M);
    SET(Y, {1 / sdr_dual_norm(p, Y), Y});
    p->state.nuclear_norm = NAN;

    double slack = FIRST_SLACK, length = 1, residual, error;
    do {
        residual = project(p, Y, slack, ascent);
        p->low_rank_norm = NORM({1, p->L});
        const double miss = against_low_rank(p, residual), aim = slack * slack / 2 * p->norm;
        error = fmax(miss, aim);
        if (miss < aim) {
            slack /= 2;
            continue;
        }
        length *= 2;
        double best = value_at(p, Y, length / residual, ascent, trial);
        const double now = sdr_dot(p->M, Y);
        for (int i = 0; i < MAX_HALVINGS; i++) {
            const double value = value_at(p, Y, length / 2 / residual, ascent, trial);
            if (best > now && value <= best)
                break;
            best = value;
            length /= 2;
        }
        SET(Y, {1, Y}, {length / residual, ascent});
        SET(Y, {1 / sdr_dual_norm(p, Y), Y});
        length = fmax(length, slack * p->lambda);
    } while (sdr_continue(p, residual, error));
    sdr_measure_low_rank(p);
}

const Solver sdr_dual = {
    .info = {"dual", "exact", "projected ascent on the dual", 0, 5e-3, 3000},
    .matrices = 3,
    .factors = 2,
    .solve = solve,
    .gap = sdr_gap_without_svd,
};
