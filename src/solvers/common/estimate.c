/* The search goes upward in rank, as Gandy and Yamada suggest. At each rank it fits L with the
 * residual clipped near its own scatter, and looks whether what is left stands out from noise.
 * Only numbers are kept: every solver then starts afresh.
 */
#include "solvers/common/estimate.h"

#include <limits.h>

static const double MEDIAN_TO_DEVIATION = 1.4826; /* for a Gaussian */
static const double OUTLIER = 3.5;    /* deviations: 1 in 2,000 Gaussian entries lies beyond */
static const double STRUCTURE = 1.2;  /* over the spectral norm that noise would have */
static const double WORTHWHILE = 0.8; /* a higher rank must lower the scatter to this share */
static const double SETTLED = 0.97;   /* a step that lowers it no further ends the fit */
/* The median of the residual falls faster than its tail. A band that followed it at once would shut
 * out the rows that are still on their way, so it narrows by at most this factor in a step. */
static const double NARROWING = 1.3;
enum { MAX_FIT_STEPS = 100, CLIPPED_STEPS = 3, PATIENCE = 2 };

double sdr_scatter(Problem *p, Matrix R)
{
    const size_t total = entries(R), tries = total < SAMPLE_SIZE ? total : SAMPLE_SIZE;
    Random random = {1};
    size_t count = 0;
    for (size_t k = 0; k < tries; k++) {
        const size_t at = tries == total ? k : (size_t)(random_uniform(&random) * (double)total);
        const double residual = fabs(entry_at(R, at));
        /* Where M and L are both exactly 0, as in a black border, there is no noise to see. */
        if (!(p->missing && p->missing[at]) && (residual > 0 || entry_at(p->M, at) != 0))
            p->sample[count++] = residual;
    }
    if (!count)
        return 0;
    /* The entries of S raise the median, so take it again without them. */
    const double rough = MEDIAN_TO_DEVIATION * sdr_select(p->sample, count, count / 2);
    size_t inliers = 0;
    for (size_t k = 0; k < count; k++)
        inliers += p->sample[k] <= OUTLIER * rough;
    return MEDIAN_TO_DEVIATION * sdr_select(p->sample, count, inliers / 2);
}

double sdr_narrow(Problem *p, double width, double scatter)
{
    const double aim = fmax(HUBER_WIDTH * scatter, negligible_entry(p));
    return isinf(width) ? aim : fmax(fmin(aim, width), width / NARROWING);
}

/* Fits L of this rank by truncated SVDs, and returns the scatter. The first steps clip the
 * residual, which is safe far from the answer; the later ones drop its outliers, which is exact. */
static double fit(Problem *p, int rank)
{
    const Matrix R = p->work[0];
    double scatter = sdr_scatter(p, R), width = sdr_narrow(p, INFINITY, scatter);
    for (int step = 0; step < MAX_FIT_STEPS && sdr_may_go_on(p); step++) {
        if (step < CLIPPED_STEPS)
            SHRINK(p->S, two_sided(p, width), {1, R});
        else
            KEEP(p->S, two_sided(p, 2 * width), {1, R});
        SET(p->L, {1, p->M}, {-1, p->S});
        sdr_rebuild(p, p->L, p->L, sdr_svd(&p->svd, p->L, 0, rank), 0);
        const double travel = SET(R, {1, p->M}, {-1, p->L}).peak, last = scatter;

        scatter = sdr_scatter(p, R);
        const bool settled = scatter > SETTLED * last && width * SETTLED < HUBER_WIDTH * last;
        if (step >= CLIPPED_STEPS && (settled || scatter < negligible_entry(p)))
            break;
        width = fmin(fmax(sdr_narrow(p, width, scatter), 2 * travel), width);
    }
    return scatter;
}

/* The leading directions of a clipped residual that noise does not explain. Those far below the
 * first may be its clipping. */
static int strong_directions(Problem *p, Matrix clipped, int most)
{
    const double edge =
        STRUCTURE * NORM({1, clipped}) * (1 / sqrt(p->M.rows) + 1 / sqrt(p->M.cols));
    const double top = sdr_spectral_norm(&p->svd, clipped);
    return top > edge ? sdr_svd(&p->svd, clipped, fmax(edge, top / 2), most) : 0;
}

int sdr_next_stage(Problem *p, Matrix clipped, int most)
{
    const double top = sdr_spectral_norm(&p->svd, clipped);
    return imax(sdr_svd(&p->svd, clipped, top / 2, most), 1);
}

static Matrix clipped_residual(Problem *p, double scatter)
{
    CLIP(p->S, two_sided(p, HUBER_WIDTH * scatter), {1, p->work[0]});
    return p->S;
}

static int more_directions(Problem *p, double scatter, int most)
{
    return strong_directions(p, clipped_residual(p, scatter), most);
}

static Estimate describe(Problem *p, int rank, double scatter)
{
    /* The fit has absorbed the noise in its own degrees of freedom. */
    const double sides = (double)p->M.rows + p->M.cols, freedom = rank * (sides - rank);
    const double deviation = scatter / sqrt(fmax(1 - freedom / p->observed, 0.25));
    /* The norms are those that the penalty form would leave. */
    const double mu = deviation * sqrt(sides);
    const double outlier = fmax(OUTLIER * deviation, 100 * negligible_entry(p));
    return (Estimate){
        .done = true,
        .rank = rank,
        .deviation = deviation,
        .outliers = sdr_excess(p->work[0], two_sided(p, outlier)).count,
        .nuclear = fmax(p->state.nuclear_norm - rank * mu, 0),
        .l1 = sdr_excess(p->work[0], band(p, p->lambda * mu)).sum,
    };
}

static Estimate fit_in_stages(Problem *p, int most)
{
    double scatter = sdr_scatter(p, p->M);
    int rank = 0;
    while (rank < most && scatter > negligible_entry(p) && !p->cancelled) {
        rank += sdr_next_stage(p, clipped_residual(p, scatter), most - rank);
        scatter = fit(p, rank);
    }
    return describe(p, rank, scatter);
}

static Estimate search(Problem *p)
{
    SET(p->work[0], {1, p->M}); /* M - L throughout */
    if (p->given.rank)
        return fit_in_stages(p, iclamp(p->given.rank, 0, p->svd.side));
    const int most = highest_searched_rank(p->svd.side);
    int rank = imax(more_directions(p, sdr_scatter(p, p->M), most), 1);
    Estimate best = {.deviation = INFINITY};
    for (int misses = 0, more = 1; more && misses < PATIENCE; rank += more) {
        const double scatter = fit(p, rank);
        const Estimate estimate = describe(p, rank, scatter);
        misses = estimate.deviation < WORTHWHILE * best.deviation ? 0 : misses + 1;
        if (!misses)
            best = estimate;
        const bool enough =
            scatter <= fmax(negligible_entry(p), p->given.noise / sqrt(p->observed));
        more =
            enough || rank == most || p->cancelled ? 0 : more_directions(p, scatter, most - rank);
    }
    return best;
}

const Estimate *sdr_estimate(Problem *p)
{
    if (!p->estimate.done) {
        p->estimate = search(p);
        sdr_zero(p->L);
        sdr_zero(p->S);
        sdr_svd_restart(&p->svd);
        p->state.nuclear_norm = 0;
        p->state.rank = 0;
    }
    return &p->estimate;
}

int sdr_rank_bound(Problem *p)
{
    return p->given.rank ? iclamp(p->given.rank, 0, p->svd.side) : sdr_estimate(p)->rank;
}

double sdr_noise(Problem *p)
{
    const double given = is_measured(p) ? fmax(p->given.noise, 0) : p->given.noise;
    return p->state.noise = given >= 0 ? given : sdr_estimate(p)->deviation * sqrt(p->observed);
}

/* The weight at which noise alone leaves L almost empty: about its spectral norm. */
double sdr_noise_mu(Problem *p)
{
    if (p->given.mu > 0)
        return p->state.mu = p->given.mu;
    const double spread = sqrt((p->M.rows + (double)p->M.cols) /
                               (is_measured(p) ? p->observed : (double)entries(p->M)));
    return p->state.mu = spread * sdr_noise(p);
}

double sdr_mu(Problem *p)
{
    const double mu = sdr_noise_mu(p);
    return p->state.mu = p->given.mu > 0 ? mu : fmax(mu, sdr_negligible_weight(p));
}
