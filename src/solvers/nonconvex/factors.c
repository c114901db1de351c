#include "solvers/nonconvex/factors.h"

#include "solvers/common/sensing.h"
#include "solvers/ops/balls.h"

/* Against the convex weight, width / lambda. The rank is bounded anyway, so the ridge only has to
 * keep the factors in balance, and a full one would bias L. */
static const double RIDGE_SHARE = 0.02;

/* A row that still pulls with a quarter of its entries moves by a quarter of the band. */
static const double PATIENCE = 4;
static const double SETTLED = 0.9; /* a band that would narrow further than this is not yet final */

/* Bands beyond which a residual is no part of a new stage. Even clipped, many outliers would blur
 * it. */
static const double FAR = 3;

static const double STAGE_END = 0.1; /* a stage ends once L moves this share of the scatter */
static const double UNEXPLAINED =
    10; /* a scatter above this many negligible entries is worth a stage */

/* At rest the slope of the misfit balances the ridge, or twice the ridge in the splitting. */
static const double RIDGE_SLOPE = 2.5;

static void set_width(Fit *fit, double width)
{
    fit->width = width;
    fit->ridge = RIDGE_SHARE * width / fit->p->lambda;
}

static void balance(const Svd *svd, Matrix U, Matrix V)
{
    for (int k = 0; k < U.cols; k++) {
        const Matrix u = columns_of(U, k, 1), v = columns_of(V, k, 1);
        SET(u, {sqrt(svd->sigma[k]), u});
        SET(v, {sqrt(svd->sigma[k]), v});
    }
}

/* With an operator it uses the second work matrix. */
static Change update_residual(Fit *fit)
{
    Problem *p = fit->p;
    if (!is_measured(p))
        return SET(fit->R, {1, p->M}, {-1, p->L});
    SET(p->work[1], {1, p->L}, {1, p->S});
    sdr_misfit_gradient(p, p->work[1]);
    return SET(fit->R, {1, p->S}, {-1, p->work[1]});
}

static double unless_far(double x, double same, double limit)
{
    return fabs(same) > limit ? 0 : x;
}

/* Adds the strong terms of the clipped residual to the factors and to L, and opens the band to
 * them. */
static void raise_rank(Fit *fit)
{
    Problem *p = fit->p;
    const int rank = fit->f.rank;
    sdr_map(fit->R, unless_far, fit->R, fit->R, FAR * fit->width);
    CLIP(fit->R, fit_band(fit), {1, fit->R});
    const int added = sdr_next_stage(p, fit->R, fit->most - rank);
    fit->f = sdr_factors(p, rank + added);
    fit->weakest = p->svd.sigma[added - 1];
    const Matrix U = columns_of(fit->f.U, rank, added), V = columns_of(fit->f.V, rank, added);
    sdr_svd_vectors(&p->svd, fit->R, U, V);
    balance(&p->svd, U, V);
    sdr_multiply(fit->R, 1, U, transpose(V), 0);
    set_width(fit, fmax(fit->width, SET(p->L, {1, p->L}, {1, fit->R}).peak));
    update_residual(fit);
    p->state.rank = fit->f.rank;
}

Fit sdr_start_at_rank(Problem *p, Factors f)
{
    Fit fit = {.p = p, .f = f, .most = f.rank, .R = p->work[0], .patience = PATIENCE, .grew = true};
    p->state.nuclear_norm = NAN;
    p->state.rank = f.rank;
    SET(fit.R, {1, p->M});
    set_width(&fit, sdr_narrow(p, INFINITY, sdr_scatter(p, p->M)));
    return fit;
}

Fit sdr_start_fit(Problem *p, Sparsity sparsity)
{
    const int most = p->state.target_rank = sdr_rank_bound(p);
    double count = 0;
    if (sparsity == COUNTED) {
        const double given = p->given.sparsity;
        const double all = is_measured(p) ? (double)entries(p->M) : p->observed;
        count = given > 0 ? round(given * all) : sdr_estimate(p)->outliers;
        p->state.target_sparsity = count / all;
    }
    Fit fit = sdr_start_at_rank(p, sdr_factors(p, 0));
    fit.most = most;
    fit.count = count;
    /* An operator smears large outliers over every entry, where no band can clip them: S goes
     * first. */
    if (most && !is_measured(p))
        raise_rank(&fit);
    return fit;
}

void sdr_balanced_factors(const Fit *fit, Matrix X)
{
    Problem *p = fit->p;
    const Factors *f = &fit->f;
    sdr_svd(&p->svd, X, 0, f->rank);
    sdr_svd_vectors(&p->svd, X, f->U, f->V);
    balance(&p->svd, f->U, f->V);
    sdr_multiply(p->L, 1, f->U, transpose(f->V), 0);
}

Band sdr_band_of_outliers(Fit *fit, Matrix X)
{
    const Band wide = two_sided(fit->p, 2 * fit->width);
    fit->full = sdr_excess(X, wide).count >= fit->count;
    return fit->full ? sdr_band_of_largest(X, fit->p->missing, fit->count) : wide;
}

void sdr_keep_largest(Fit *fit)
{
    KEEP(fit->p->S, sdr_band_of_outliers(fit, fit->R), {1, fit->R});
}

bool sdr_continue_fit(Fit *fit, double error)
{
    Problem *p = fit->p;
    const Change change = update_residual(fit);
    const double scatter = sdr_scatter(p, fit->R), residual = NORM({1, fit->R}, {-1, p->S});
    const double last = fit->width, aim = sdr_narrow(p, last, scatter);
    set_width(fit, fmin(fmax(aim, fit->patience * fmax(change.peak, fit->pull)), last));

    p->low_rank_norm = NORM({1, p->L});
    error = fmax(error, against_low_rank(p, change.moved));
    const bool settled = aim >= SETTLED * last;
    const bool lacking = fit->f.rank < fit->most && scatter > UNEXPLAINED * negligible_entry(p);
    if (!settled && (lacking || !fit->full))
        error = fmax(error, (last - aim) * sqrt(p->observed) / 10);
    if (lacking)
        error = fmax(error, scatter * sqrt(p->observed));
    fit->complete = !lacking && (settled || fit->complete);

    if (!sdr_continue(p, residual, error)) {
        if (isnan(p->state.nuclear_norm))
            sdr_measure_low_rank(p);
        return false;
    }
    fit->grew = lacking && settled && change.moved < STAGE_END * scatter * sqrt(p->observed);
    if (fit->grew)
        raise_rank(fit);
    return true;
}

double sdr_slope_along(Fit *fit, const Factors *f, Matrix misfit)
{
    SET(f->right[0], {1, f->V});
    sdr_orthonormalize(f->right[0]);
    sdr_multiply(f->left[0], 1, misfit, f->right[0], 0);
    fit->pull = fmax(fit->pull, sdr_excess(f->left[0], (Band){0}).peak / sqrt(f->V.rows));
    return NORM({1, f->left[0]});
}

bool sdr_continue_factored(Fit *fit)
{
    Problem *p = fit->p;
    const Factors f = fit->f, swapped = sdr_swapped(&f);
    double slope = fit->pull = 0;
    if (p->solver->factors > 1) {
        SET(p->L, {1, p->M}, {-1, p->S});
        sdr_multiply(p->L, -1, f.U, transpose(f.V), 1);
        sdr_fill_missing(p->L, p->missing, 0);
        slope =
            fmax(sdr_slope_along(fit, &f, p->L), sdr_slope_along(fit, &swapped, transpose(p->L)));
    }
    sdr_multiply(p->L, 1, f.U, transpose(f.V), 0);
    return sdr_continue_fit(
        fit, against_low_rank(p, slope - RIDGE_SLOPE * fit->ridge * sqrt(f.rank)) / SLOPE_SLACK);
}
