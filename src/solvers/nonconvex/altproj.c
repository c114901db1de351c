/* AltProj (Netrapalli, Niranjan, Sanghavi, Anandkumar and Jain, 2014): alternating projections on
 * the matrices of low rank and the sparse ones. Step t of stage k is
 *
 *     L = the leading k terms of M - S
 *     S = the entries of M - L beyond  beta (sigma[k + 1] + decay^t sigma[k]),
 *
 * for the singular values of M - S. beta is the largest entry of a term over its singular value.
 *
 * Our choices: beta is that of Gaussian vectors, in place of a bound on the incoherence, and falls
 * when a stage stalls, as in the authors' code; a stage takes all the terms of about one
 * size; and the threshold stays above the noise, and above the largest move of an entry.
 */
#include "solvers/common/estimate.h"

static const double DECAY = 0.7;   /* the theory's 1/2 leaves rows of a small matrix behind */
static const double STALLED = 0.9; /* a threshold that keeps this share of its value has arrived */
static const double RELENTING = 0.8; /* the factor on beta then */
static const double PATIENCE = 4;    /* the threshold over the largest move */

typedef struct Stage {
    int rank;
    double beta, decay, threshold;
} Stage;

static double sigma_after(const Svd *svd, int rank)
{
    return rank < svd->known ? svd->sigma[rank] : 0;
}

static void next_stage(Problem *p, Stage *stage, int most)
{
    SET(p->L, {1, p->M}, {-1, p->S});
    const int found = sdr_svd(&p->svd, p->L, 0, most);
    const double strong = sigma_after(&p->svd, stage->rank++) / 2;
    while (stage->rank < found && p->svd.sigma[stage->rank] > strong)
        stage->rank++;
    const double m = p->M.rows, n = p->M.cols;
    stage->beta = 2 * sqrt(log(m + 1) * log(n + 1) / (m * n));
    stage->decay = 1;
}

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, R = p->work[0];
    const int most = p->state.target_rank = sdr_rank_bound(p);
    const double root = sqrt(p->observed);
    Stage stage = {.threshold = 2 * HUBER_WIDTH * sdr_scatter(p, M)};
    SHRINK(S, two_sided(p, stage.threshold), {1, M});
    SET(R, {1, M});
    next_stage(p, &stage, most);
    for (;;) {
        SET(L, {1, M}, {-1, S});
        sdr_svd(&p->svd, L, 0, stage.rank + 1);
        const double next = sigma_after(&p->svd, stage.rank), last = stage.threshold;
        const double aim = stage.beta * (next + stage.decay * p->svd.sigma[stage.rank - 1]);
        sdr_rebuild(p, L, L, sdr_count_above(&p->svd, 0, stage.rank), 0);
        const Change change = SET(R, {1, M}, {-1, L});
        const double scatter = sdr_scatter(p, R);
        const double least = fmax(2 * HUBER_WIDTH * scatter, negligible_entry(p));
        stage.threshold =
            fmax(fmax(aim, least), stage.decay < 1 ? fmin(PATIENCE * change.peak, last) : 0);
        KEEP(S, two_sided(p, stage.threshold), {1, R});

        const double residual = NORM({1, R}, {-1, S});
        const bool stalled =
            stage.decay < 1 && stage.threshold > STALLED * last && PATIENCE * change.peak < last;
        const bool lacking = stage.rank < most && scatter * root > p->tolerance * p->norm;
        const double left = lacking || aim > least ? residual : 0;
        if (!sdr_continue(p, residual, fmax(against_low_rank(p, change.moved), left)))
            break;
        stage.decay *= DECAY;
        if (stalled && aim > least)
            stage.beta *= RELENTING;
        else if (stalled && lacking)
            next_stage(p, &stage, most);
    }
}

const Solver sdr_altproj = {
    .info = {"altproj", "non-convex", "alternating projections that raise the rank in stages",
             SUNDER_RPCA_MISSING, 1e-6, 1000},
    .matrices = 1,
    .solve = solve,
};
