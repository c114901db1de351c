/* The inexact augmented Lagrangian method (Lin, Chen, Wu and Ma, 2009) for
 *
 *     min |L|_* + lambda |S|_1  subject to  L + S = M:
 *
 *     L = svt(M - S + Y/mu, 1/mu)
 *     S = shrink(M - L + Y/mu, lambda/mu)
 *     Y = Y + mu (M - L - S),  mu = growth mu
 *
 * The new S and Y/mu are the two parts of T = M - L + Y/mu, outside and inside the band, so only T
 * is stored. One sweep over blocks of rows rebuilds L, updates T and adds up the next Gram matrix.
 */
#include <limits.h>
#include <string.h>

#include "solvers/common/problem.h"
#include "solvers/ops/kernels.h"

static const double GROWTH = 1.5;    /* the authors' value, as are the next two */
static const double FIRST_MU = 1.25; /* over |M|_2 */
static const double MU_RANGE = 1e7;  /* beyond it the Gram matrix cannot resolve the threshold */

static const double MISSING_GROWTH = 1.2; /* missing entries slow L down */
static const double MOVED_SLACK = 0.2;    /* S may move by five times the tolerance */

/* An entry moves by about the band's width in a step, so a steadily narrowing band can strand the
 * last few on their way, and end 1e-2 from a planted answer. Unless the caller sets the growth, the
 * band waits while one entry's move is this large against it and against the whole move. */
static const double TRAVELLING = 0.25, FEW = 0.1;

/* A warm start spends its steps on wide bands, where L travels far, over-relaxed, and resumes from
 * the last of them: a narrow band adds feasibility, but spoils the multiplier. The widths are over
 * the RMS surprise in the new columns. Tuned on a busy road, by the distance from the cold answer.
 */
static const double WARM_FIRST = 1.7, WARM_LAST = 0.33, WARM_OVERSHOOT = 0.75;
static const double WARM_STEPS_PER_DIGIT = 2; /* of the tolerance; a cold start takes nearly 5 */
static const double MISSING_SLOWDOWN = 2;     /* about that of MISSING_GROWTH */

/* Down to this tolerance there are few steps, and each has to count: a cold start over-relaxes,
 * which ends a third nearer the optimum, and a warm one closes its band in a single step. */
static const double LOOSE = 1e-5, COLD_OVERSHOOT = 0.5;

/* During the solve Problem.S holds T, and Problem.unshrunk is its band. */
typedef struct Ialm {
    Problem *p;
    IalmBands bands; /* lambda / mu */
    double growth, narrowest;
    int wide_steps; /* of a warm start */
    bool have_gram; /* of the next input */
    IalmSums sums[MAX_LANES];
    double residual, moved; /* of the last step */
} Ialm;

static void narrow(Ialm *ialm, bool wait)
{
    IalmBands *bands = &ialm->bands;
    bands->last = bands->now;
    bands->now = bands->next;
    bands->next = wait ? bands->now : fmax(bands->now / ialm->growth, ialm->narrowest);
}

/* The first step will have a band of `width`, and expects T in one of that times the growth. */
static void begin(Ialm *ialm, Problem *p, double growth, double width, double narrowest)
{
    *ialm = (Ialm){.p = p, .growth = growth, .narrowest = fmin(narrowest, width)};
    ialm->bands = (IalmBands){0, width * growth, width, 0, p->given.nonnegative};
    narrow(ialm, false);
}

static double cold_growth(const Problem *p)
{
    return given_or(p->given.growth, p->missing ? MISSING_GROWTH : GROWTH);
}

static void start_cold(Ialm *ialm, Problem *p)
{
    const double spectral = sdr_spectral_norm(&p->svd, p->M);
    const double dual = fmax(spectral, sdr_excess(p->M, band(p, 0)).peak / p->lambda);
    const double width = p->lambda * spectral / FIRST_MU;
    begin(ialm, p, cold_growth(p), width, width / MU_RANGE);
    ialm->bands.overshoot = p->tolerance >= LOOSE && p->given.growth == 0 ? COLD_OVERSHOOT : 0;
    SET(p->S, {ialm->bands.last / (p->lambda * dual), p->M}); /* S = 0 and Y = M / J(M) */
}

/* The band opens again to the size of the surprise in the new columns. With the old band the steps
 * would be too short to get there, yet pass for convergence. */
static void start_warm(Ialm *ialm, Problem *p)
{
    const Matrix T = p->S, kept = p->work[0];
    const double narrowest = p->lambda * p->norm / (FIRST_MU * MU_RANGE);
    const double width = WARM_FIRST * fmax(sdr_start_fresh_columns(p), p->last_width);
    const double wanted =
        (1 - WARM_STEPS_PER_DIGIT * log10(p->tolerance)) * (p->missing ? MISSING_SLOWDOWN : 1);
    const int steps = imax(imin((int)lround(wanted), p->given.max_iterations - 1), 2);
    const double growth = pow(WARM_FIRST / WARM_LAST, 1.0 / (steps - 1));
    begin(ialm, p, given_or(p->given.growth, growth), width, narrowest);
    ialm->wide_steps = p->given.growth > 0 ? 0 : steps;
    ialm->bands.overshoot = WARM_OVERSHOOT;

    /* The old columns keep their S and Y. In the new ones, the surprise is split by the old band.
     */
    const size_t rows = (size_t)T.rows;
    for (int j = 0; j < T.cols; j++) {
        const Matrix t = columns_of(T, j, 1), z = columns_of(kept, j, 1);
        const double last = p->fresh[j] ? width * WARM_LAST / WARM_FIRST : p->last_width;
        Band old = band(p, last);
        old.missing = p->missing ? p->missing + (size_t)j * rows : NULL;
        if (!p->fresh[j])
            SET(t, {1, z});
        CLIP(z, old, {1, t});
        SET(t, {1, t}, {ialm->bands.last / last - 1, z});
    }
}

static void keep_for_warm_start(Problem *p)
{
    SET(p->work[0], {1, p->S});
    p->last_width = p->unshrunk;
}

static void end_wide_steps(Ialm *ialm)
{
    Problem *p = ialm->p;
    ialm->bands.overshoot = 0;
    ialm->growth = cold_growth(p);
    keep_for_warm_start(p);
}

static const uint8_t *missing_at(const Problem *p, const void *entry)
{
    const size_t offset = (size_t)((const char *)entry - (const char *)p->M.data);
    return p->missing ? p->missing + offset / p->engine.entry_size : NULL;
}

/* Rows first..first+count-1 of the tall view, as they are stored. */
static Matrix block_of(const Problem *p, Matrix X, int first, int count)
{
    return p->svd.wide ? columns_of(X, first, count) : rows_of(X, first, count);
}

static void form_input(const Ialm *ialm, Matrix X, Matrix M, Matrix T)
{
    for (int j = 0; j < M.cols; j++) {
        const void *m = columns_of(M, j, 1).data;
        M.engine->kernels->ialm_input(columns_of(X, j, 1).data, m, columns_of(T, j, 1).data,
                                      missing_at(ialm->p, m), M.rows, &ialm->bands);
    }
}

static void sweep_block(void *arg, int first, int count, int lane, const Tile *tile)
{
    Ialm *ialm = arg;
    Problem *p = ialm->p;
    const Matrix M = block_of(p, p->M, first, count), T = block_of(p, p->S, first, count);
    const Matrix L = block_of(p, p->L, first, count), X = reshape(tile->input, M.rows, M.cols);

    form_input(ialm, X, M, T);
    sdr_filter_block(&p->svd, tall_view(&p->svd, L), tall_view(&p->svd, X), tile);
    IalmSums sums = ialm->sums[lane];
    for (int j = 0; j < M.cols; j++) {
        const void *m = columns_of(M, j, 1).data;
        p->engine.kernels->ialm_update(columns_of(X, j, 1).data, m, columns_of(T, j, 1).data,
                                       columns_of(L, j, 1).data, missing_at(p, m), M.rows,
                                       &ialm->bands, &sums);
    }
    ialm->sums[lane] = sums;
    if (ialm->have_gram)
        sdr_gram_add(&p->svd, tall_view(&p->svd, X), lane, tile);
}

static void step(Ialm *ialm)
{
    Problem *p = ialm->p;
    Svd *svd = &p->svd;
    const double threshold = ialm->bands.now / p->lambda;
    if (!ialm->have_gram)
        form_input(ialm, p->L, p->M, p->S);
    const int rank = ialm->have_gram ? sdr_gram_solve(svd, threshold, INT_MAX)
                                     : sdr_svd(svd, p->L, threshold, INT_MAX);
    p->state.nuclear_norm = sdr_filter_prepare(svd, rank, threshold);
    sdr_note_rank(p, rank, threshold);

    ialm->have_gram = sdr_svd_prefers_gram(svd);
    if (ialm->have_gram)
        sdr_gram_clear(svd);
    memset(ialm->sums, 0, sizeof ialm->sums);
    sdr_for_blocks(svd, svd->lanes, sweep_block, ialm);

    IalmSums total = {0};
    for (int lane = 0; lane < svd->lanes; lane++) {
        total.residual += ialm->sums[lane].residual;
        total.moved += ialm->sums[lane].moved;
        total.peak = fmax(total.peak, ialm->sums[lane].peak);
        total.l1 += ialm->sums[lane].l1;
    }
    ialm->residual = sqrt(total.residual);
    ialm->moved = sqrt(total.moved);
    p->state.l1_norm = total.l1;
    p->unshrunk = ialm->bands.now;
    const double peak = sqrt(total.peak);
    const bool straggling = peak > TRAVELLING * ialm->bands.now && peak > FEW * ialm->moved;
    narrow(ialm, straggling && !p->warm && p->given.growth == 0);
    if (p->state.iterations + 2 == ialm->wide_steps && p->tolerance >= LOOSE)
        ialm->bands.next = fmin(ialm->bands.now, p->tolerance * p->norm / sqrt(p->observed));
    if (p->state.iterations + 1 == ialm->wide_steps)
        end_wide_steps(ialm);
}

static void solve(Problem *p)
{
    Ialm ialm;
    if (p->warm)
        start_warm(&ialm, p);
    else
        start_cold(&ialm, p);
    do
        step(&ialm);
    while (sdr_continue(p, ialm.residual, fmax(ialm.residual, MOVED_SLACK * ialm.moved)));

    if (p->given.warm_start && (!ialm.wide_steps || p->state.iterations < ialm.wide_steps))
        keep_for_warm_start(p);
    SHRINK(p->S, band(p, p->unshrunk), {1, p->S});
    p->unshrunk = 0;
}

const Solver sdr_ialm = {
    .info = {"ialm", "exact", "inexact augmented Lagrangian", CONVEX | SUNDER_RPCA_WARM_START, 1e-7,
             1000},
    .warm_matrices = 1,
    .solve = solve,
};
