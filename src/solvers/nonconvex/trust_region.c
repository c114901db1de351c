/* A trust region on the factored problem, unsmoothed, as Ma and Aybat (2018) propose it for their
 * (57):
 *
 *     min (|U|_F^2 + |V|_F^2) / 2 + lambda |U V' - M|_1.
 *
 * The model keeps both norms and linearises the product, to U V' + A V' + U B'. It is convex in the
 * step (A, B), and is minimised within a radius; the radius follows the ratio of the true decrease
 * to the model's. Our choices: linearised ADMM solves the model, going on from its last multiplier,
 * and the radius is in that method's own metric, so that the projection on it is a scaling.
 */
#include "solvers/nonconvex/factors.h"

enum { MODEL_STEPS = 10, MOST_ROUNDS = 4 };
static const double ACCEPTED = 0.1, POOR = 0.25, GOOD = 0.75; /* the usual marks for the ratio */

/* S is the model's residual and Z its multiplier over the penalty, whose inverse is the band's
 * width. */
typedef struct Model {
    Problem *p;
    Factors f; /* the step is in left[0] and right[0] */
    Matrix R, Z, X;
    double width, radius, length, infeasible;
} Model;

/* X = M - U V' - A V' - U B'. */
static void linearise(const Model *m)
{
    SET(m->X, {1, m->R});
    sdr_multiply(m->X, -1, m->f.left[0], transpose(m->f.V), 1);
    sdr_multiply(m->X, -1, m->f.U, transpose(m->f.right[0]), 1);
}

/* A gradient step on A in the metric 2 V'V + ridge, which bounds the model's curvature. Returns the
 * square of A's length there. */
static double move_step(Svd *svd, const Factors *f, Matrix G, double ridge)
{
    const Matrix A = f->left[0], scratch = f->left[1], metric = f->square[0],
                 inverse = f->square[1];
    sdr_multiply(metric, 2, transpose(f->V), f->V, 0);
    SET(inverse, {1, metric});
    sdr_matrix_power(svd, inverse, ridge, -1);
    SET(scratch, {-ridge, f->U});
    sdr_multiply(scratch, 1, A, metric, 1);
    sdr_multiply(scratch, 1, G, f->V, 1);
    sdr_multiply(A, 1, scratch, inverse, 0);
    return fmax(sdr_dot(A, scratch), 0);
}

static void improve_step(Model *m)
{
    Problem *p = m->p;
    const Factors swapped = sdr_swapped(&m->f);
    const Matrix G = p->L, X = m->X, S = p->S, Z = m->Z;
    const double ridge = m->width / p->lambda;
    for (int i = 0; i < MODEL_STEPS; i++) {
        SET(G, {1, X}, {-1, S}, {1, Z});
        m->length = sqrt(move_step(&p->svd, &m->f, G, ridge) +
                         move_step(&p->svd, &swapped, transpose(G), ridge));
        into_ball(m->f.left[0], m->length, m->radius);
        into_ball(m->f.right[0], m->length, m->radius);
        linearise(m);
        SHRINK(S, two_sided(p, m->width), {1, X}, {1, Z});
        m->infeasible = SET(Z, {1, Z}, {1, X}, {-1, S}).moved;
    }
}

static double cost(const Model *m, double share, Matrix residual)
{
    const Factors *f = &m->f;
    const double size =
        hypot(NORM({1, f->U}, {share, f->left[0]}), NORM({1, f->V}, {share, f->right[0]}));
    return size * size / 2 + m->p->lambda * l1_norm(m->p, residual);
}

/* Finds a step, takes it if it pays, and sets the next radius. */
static void try_step(Model *m)
{
    const Factors *f = &m->f;
    sdr_zero(f->left[0]);
    sdr_zero(f->right[0]);
    SET(m->X, {1, m->R});
    const double now = cost(m, 0, m->R);
    double promised = 0;
    for (int round = 0; round < MOST_ROUNDS && promised <= 0; round++) {
        improve_step(m);
        promised = now - cost(m, 1, m->X);
    }
    if (promised <= 0) { /* the model is not yet solved: that says nothing of the radius */
        m->width /= 2;
        SET(m->Z, {0.5, m->Z});
        return;
    }
    sdr_multiply(m->X, -1, f->left[0], transpose(f->right[0]), 1);
    const double ratio = (now - cost(m, 1, m->X)) / promised;
    if (ratio < POOR)
        m->radius = fmin(m->radius, m->length) / 2;
    else if (ratio > GOOD)
        m->radius = fmax(m->radius, 2 * fmin(m->radius, m->length));
    if (ratio > ACCEPTED) {
        SET(f->U, {1, f->U}, {1, f->left[0]});
        SET(f->V, {1, f->V}, {1, f->right[0]});
    }
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    Model m = {.p = p, .R = fit.R, .Z = p->work[1], .X = p->work[2]};
    double error;
    do {
        if (fit.grew) {
            m.radius = p->norm;
            m.width = fit.width;
            SHRINK(p->S, fit_band(&fit), {1, fit.R});
            sdr_zero(m.Z);
        }
        const double width = fmax(fmin(m.width, fit.width), negligible_entry(p));
        SET(m.Z, {width / m.width, m.Z});
        m.width = width;
        m.f = fit.f;
        try_step(&m);
        error = fmax(m.infeasible, against_low_rank(p, m.length));

        /* Of all the factors of L, the balanced ones cost least. */
        sdr_multiply(m.X, 1, m.f.U, transpose(m.f.V), 0);
        sdr_balanced_factors(&fit, m.X);
    } while (sdr_continue_fit(&fit, error));
}

const Solver sdr_trust_region = {
    .info = {"trust-region", "non-convex", "a trust region on the unsmoothed factored problem",
             SUNDER_RPCA_MISSING, 1e-5, 300},
    .matrices = 3,
    .factors = 3,
    .solve = solve,
};
