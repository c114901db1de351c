#include "solvers/stable/variational.h"

#include <limits.h>

#include "solvers/common/sensing.h"
#include "solvers/ops/balls.h"

static const double QUASI_NEWTON_STEP = 1 / 1.25; /* the authors' scale on the second-order term */
static const double SAFE_STEP = 0.5;              /* one over the gradient's Lipschitz constant */
static const double LONGEST_STEP = 4;
/* tau does not move on until a step is this small beside the distance of the misfit from its goal.
 */
static const double INNER_SHARE = 0.02;
static const double TRAVELLING = 0.05; /* nor after such a move in S, over the RMS misfit */

/* The share of the misfit that one Newton step may aim to remove. Entries travel about as far as
 * the thresholds, which fall with the misfit, so a longer stride leaves some behind. */
static const double LONGEST_STRIDE = 0.6;

static void update_gradient(Descent *d)
{
    SET(d->G, {1, d->p->L}, {1, d->p->S});
    d->misfit = sdr_misfit_gradient(d->p, d->G);
}

static double safe_step(const Problem *p)
{
    return SAFE_STEP / p->sensing.lipschitz;
}

void sdr_descent_start(Descent *d, Problem *p, Form form)
{
    *d =
        (Descent){p, form, p->lambda, .G = p->work[0], .objective = INFINITY, .step = safe_step(p)};
    if (form == FORM_MAX) {
        p->lambda = sdr_usual_lambda(p);
        if (p->given.lambda == 0) {
            const Estimate *estimate = sdr_estimate(p);
            const double least = p->tolerance * p->norm;
            d->lambda = fmax(estimate->nuclear, least) / fmax(estimate->l1, least);
        }
        p->state.lambda = d->lambda;
    }
    sdr_zero(p->work[1]);
    update_gradient(d);
    for (int i = 0; i < SPECTRAL_MEMORY; i++)
        d->recent[i] = d->misfit;
}

/* Each block takes a gradient step from where the other is expected to be: for L that is S moved
 * on by its last move, and for S it is the new L. A rise of the objective skips one forecast. */
static void quasi_newton_step(Descent *d)
{
    Problem *p = d->p;
    const Matrix L = p->L, S = p->S, G = d->G, move = p->work[1], X = p->work[2];
    const double step = QUASI_NEWTON_STEP / p->sensing.lipschitz;

    SET(G, {1, L}, {1, S}, {d->trust, move});
    sdr_misfit_gradient(p, G);
    SET(X, {1, L}, {-step, G});
    if (d->form == FORM_MAX)
        d->shift[0] = sdr_ball_shift(&(Ball){.svd = &p->svd, .L = X}, d->tau, d->shift[0]);
    const double shift = d->form == FORM_MAX ? d->shift[0] : step * d->mu;
    const int rank = d->form == FORM_MAX ? p->svd.rank : sdr_svd(&p->svd, X, shift, INT_MAX);
    sdr_rebuild(p, X, X, rank, shift);
    const double moved = SET(L, {1, X}).moved;

    update_gradient(d);
    SET(X, {1, S}, {-step, G});
    const Ball sparse = {.S = X, .band = band(p, d->lambda)};
    d->shift[1] = d->form == FORM_MAX ? sdr_ball_shift(&sparse, d->tau, d->shift[1]) : shift;
    SHRINK(X, band(p, d->lambda * d->shift[1]), {1, X});
    SET(move, {1, X}, {-1, S});
    const Change change = SET(S, {1, X});
    d->moved = hypot(moved, change.moved);
    d->peak = change.peak;

    update_gradient(d);
    double objective = d->misfit * d->misfit / 2;
    if (d->form == FORM_LAGRANGIAN)
        objective += d->mu * (p->state.nuclear_norm + d->lambda * l1_norm(p, S));
    d->trust = objective <= d->objective;
    d->objective = objective;
}

/* A projected gradient step of Barzilai and Borwein's length. It may raise the misfit, but not
 * above that of the recent steps; otherwise it is shortened. */
static void spectral_step(Descent *d)
{
    Problem *p = d->p;
    const Matrix L = p->L, S = p->S, G = d->G;
    const Matrix last_L = p->work[1], last_S = p->work[2], last_G = p->work[3];
    double ceiling = 0;
    for (int i = 0; i < SPECTRAL_MEMORY; i++)
        ceiling = fmax(ceiling, d->recent[i]);
    SET(last_L, {1, L});
    SET(last_S, {1, S});
    SET(last_G, {1, G});
    for (;;) {
        SET(L, {1, last_L}, {-d->step, last_G});
        SET(S, {1, last_S}, {-d->step, last_G});
        const Ball ball = {&p->svd, L, S, band(p, d->lambda)};
        const double shift = sdr_ball_shift(&ball, d->tau, d->shift[0] * d->step);
        sdr_rebuild(p, L, L, p->svd.rank, shift);
        SHRINK(S, band(p, d->lambda * shift), {1, S});
        d->shift[0] = shift / d->step;
        update_gradient(d);
        if (!(d->misfit > ceiling) || d->step <= safe_step(p))
            break;
        d->step = fmax(d->step / 4, safe_step(p));
    }
    d->recent[p->state.iterations % SPECTRAL_MEMORY] = d->misfit;

    const double moved =
        hypot(SET(last_L, {1, L}, {-1, last_L}).norm, SET(last_S, {1, S}, {-1, last_S}).norm);
    SET(last_G, {1, G}, {-1, last_G});
    const double curvature = sdr_dot(last_G, last_L) + sdr_dot(last_G, last_S);
    d->moved = moved;
    d->peak = sdr_excess(last_S, (Band){0}).peak;
    d->step = fmax(fmin(moved * moved / fmax(curvature, DBL_MIN), LONGEST_STEP), safe_step(p));
}

void sdr_descent_step(Descent *d)
{
    if (d->form == FORM_SUM)
        spectral_step(d);
    else
        quasi_newton_step(d);
    /* An operator shortens the steps, not the way that is left. */
    d->moved *= d->p->sensing.lipschitz;
    d->peak *= d->p->sensing.lipschitz;
}

/* Reports the tau or lambda that gives this answer for the M of the caller; see gross.h. */
static void unfold_parameters(const Descent *d)
{
    SunderRpcaResult *state = &d->p->state;
    const double folded = d->lambda * d->p->folded / d->p->unit;
    if (d->form == FORM_SUM)
        state->tau += folded;
    else if (folded > 0)
        state->lambda *= d->tau / (d->tau + folded);
}

void sdr_solve_flipped(Problem *p, Form form)
{
    Descent d;
    sdr_descent_start(&d, p, form);
    d.tau = p->given.tau;
    if (d.tau == 0) {
        const Estimate *estimate = sdr_estimate(p);
        update_gradient(&d);
        const double sparse = d.lambda * estimate->l1;
        d.tau = form == FORM_SUM ? estimate->nuclear + sparse : fmax(estimate->nuclear, sparse);
    }
    p->state.tau = d.tau;
    do
        sdr_descent_step(&d);
    while (sdr_continue(p, d.misfit, d.moved));
    unfold_parameters(&d);
}

/* The slope of the least misfit against tau is minus this: the polar of the size, at the negative
 * gradient, whose spectral norm is given. */
static double polar(const Problem *p, Form form, double spectral)
{
    const Band mirrored = {0, p->given.nonnegative ? INFINITY : 0, NULL, p->penalty};
    const double largest = sdr_excess(p->work[0], mirrored).peak / p->state.lambda;
    return form == FORM_MAX ? spectral + largest : fmax(spectral, largest);
}

void sdr_solve_by_root_finding(Problem *p, Form form)
{
    const double noise = sdr_noise(p);
    Descent d;
    sdr_descent_start(&d, p, form);
    if (d.misfit <= noise) {
        sdr_continue(p, d.misfit, 0);
        return;
    }
    do {
        const double gap = d.misfit - noise;
        const bool travelling = d.peak > TRAVELLING * d.misfit / sqrt(p->observed);
        if (d.moved <= INNER_SHARE * fabs(gap) && !travelling) {
            const double slope = polar(p, form, sdr_spectral_norm(&p->svd, d.G));
            const double stride = fmin(gap, LONGEST_STRIDE * d.misfit);
            const double newton = slope > 0 ? stride * d.misfit / slope : gap;
            p->state.tau = d.tau = fmax(d.tau + newton, d.tau / 2);
            d.objective = INFINITY;
        }
        sdr_descent_step(&d);
    } while (sdr_continue(p, d.misfit, fmax(d.moved, fabs(d.misfit - noise))));
    unfold_parameters(&d);
}

/* No pair with a misfit as low has a size below -<G, L + S> over the polar of -G. */
static double size_gap(Problem *p, Form form)
{
    const Matrix G = p->work[0];
    const double nuclear = p->state.nuclear_norm, sparse = p->state.lambda * l1_norm(p, p->S);
    const double slope = polar(p, form, sdr_exact_spectral_norm(&p->svd, G));
    const double least = slope > 0 ? -(sdr_dot(G, p->L) + sdr_dot(G, p->S)) / slope : 0;
    const double size = form == FORM_MAX ? fmax(nuclear, sparse) : nuclear + sparse;
    if (!(p->solver->needs & NEEDS_TAU))
        return relative_gap(size, least);

    /* A flipped form minimises the misfit, which counts as none below the tolerance. */
    const double misfit = pow(p->state.residual * p->norm, 2) / 2;
    const double lower = fmax(misfit - slope * (p->state.tau - least), 0);
    return fabs(misfit - lower) / fmax(misfit, p->tolerance * p->norm * p->norm);
}

double sdr_sum_gap(Problem *p)
{
    return sdr_witness(p, size_gap(p, FORM_SUM));
}

double sdr_max_gap(Problem *p)
{
    return size_gap(p, FORM_MAX);
}

/* The dual point is the share t of the misfit's gradient that is feasible. */
double sdr_lagrangian_gap(Problem *p)
{
    const Matrix G = p->work[0];
    const double mu = p->state.mu, misfit = pow(p->state.residual * p->norm, 2) / 2;
    const double size = mu * (p->state.nuclear_norm + p->lambda * l1_norm(p, p->S));
    const double t = mu / fmax(polar(p, FORM_SUM, sdr_exact_spectral_norm(&p->svd, G)), mu);
    const double kept = p->given.huber > 0 ? t : t * (2 - t);
    const double lower = kept * misfit - t * (sdr_dot(G, p->L) + sdr_dot(G, p->S));
    return sdr_witness(p, relative_gap(size + misfit, lower));
}
