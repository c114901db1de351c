/* The generalised conditional gradient method (Jiang, Lin, Ma and Zhang, 2016) for the problem of
 * online.c, with the variables confined to a bounded set that holds the answer.
 *
 * A block moves towards the point of its set that minimises the linearised objective, as far as the
 * quadratic bound allows. We use the form with several blocks, each with its exact curvature: U, V,
 * and every entry of S within an interval. For such an entry the step lands on the soft threshold.
 * With all of S as one block on an l1 ball, as the survey has it, a step would move one entry.
 */
#include "solvers/nonconvex/factors.h"

/* Moves U towards the sphere of this radius, against its gradient. E is M - L - S, and follows. */
static void move_factor(const Factors *f, Matrix E, double ridge, double radius)
{
    const Matrix direction = f->left[0];
    SET(direction, {-ridge, f->U});
    sdr_multiply(direction, 1, E, f->V, 1);
    const double norm = NORM({1, direction});
    if (norm == 0)
        return;
    const double slope = radius * norm - sdr_dot(direction, f->U);
    const double length = SET(direction, {radius / norm, direction}, {-1, f->U}).norm;

    sdr_multiply(f->square[0], 1, transpose(direction), direction, 0);
    sdr_multiply(f->square[1], 1, transpose(f->V), f->V, 0);
    const double curvature = sdr_dot(f->square[0], f->square[1]) + ridge * length * length;
    const double alpha = curvature > 0 ? fmin(fmax(slope / curvature, 0), 1) : 0;
    SET(f->U, {1, f->U}, {alpha, direction});
    sdr_multiply(E, -alpha, direction, transpose(f->V), 1);
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Matrix E = p->L;
    do {
        const Factors swapped = sdr_swapped(&fit.f);
        SHRINK(p->S, fit_band(&fit), {1, fit.R});
        SET(E, {1, fit.R}, {-1, p->S});
        const double radius = p->norm / sqrt(fit.ridge);
        move_factor(&fit.f, E, fit.ridge, radius);
        move_factor(&swapped, transpose(E), fit.ridge, radius);
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_cond_grad = {
    .info = {"cond-grad", "non-convex", "generalised conditional gradient", SUNDER_RPCA_MISSING,
             1e-5, 2000},
    .matrices = 1,
    .factors = 2,
    .solve = solve,
};
