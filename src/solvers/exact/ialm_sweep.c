/* The new S and Y/mu of IALM are the two parts of T = M - L + Y/mu, outside and inside the band, so
 * only T is stored. One sweep over blocks of rows rebuilds L, updates T and adds up the next Gram
 * matrix. */
#include "solvers/exact/ialm_sweep.h"

#include <limits.h>
#include <string.h>

#include "solvers/common/duality.h"
#include "solvers/ops/kernels.h"

/* An entry moves by about the band's width in a step, so a steadily narrowing band can strand the
 * last few on their way, and end 1e-2 from a planted answer. Unless the caller sets the growth, the
 * band waits while one entry's move is this large against it and against the whole move. */
static const double TRAVELLING = 0.25, FEW = 0.1;

/* Where steps are cheap and the tolerance asks for it, it waits for slower entries too. */
static const double CRAWLING = 0.04;
enum { CHEAP_ENTRIES = 1 << 16 };

/* A warm start spends its steps on wide bands, where L travels far, over-relaxed, and resumes from
 * the last of them: a narrow band adds feasibility, but spoils the multiplier. The widths are over
 * the RMS surprise in the new columns. Tuned on a busy road, by the distance from the cold answer.
 */
static const double WARM_FIRST = 1.7, WARM_LAST = 0.33, WARM_OVERSHOOT = 0.75;
static const double WARM_STEPS_PER_DIGIT = 2; /* of the tolerance; a cold start takes nearly 5 */
static const double MISSING_SLOWDOWN = 2;     /* about that of MISSING_GROWTH */

/* At a LOOSE tolerance a cold start over-relaxes too, which ends a third nearer the optimum, and a
 * warm one closes its band in a single step. */
static const double COLD_OVERSHOOT = 0.5;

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

static void start_cold(Ialm *ialm, Problem *p)
{
    const double spectral = sdr_spectral_norm(&p->svd, p->M);
    const double dual = fmax(spectral, sdr_excess(p->M, band(p, 0)).peak / p->lambda);
    const double width = p->lambda * spectral / FIRST_MU;
    begin(ialm, p, ialm_growth(p), width, width / MU_RANGE);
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
    ialm->growth = ialm_growth(p);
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
    const bool patient = p->tolerance < LOOSE && entries(p->M) <= CHEAP_ENTRIES;
    const bool straggling =
        peak > (patient ? CRAWLING : TRAVELLING) * ialm->bands.now && peak > FEW * ialm->moved;
    narrow(ialm, straggling && !p->warm && p->given.growth == 0);
    if (p->state.iterations + 2 == ialm->wide_steps && p->tolerance >= LOOSE)
        ialm->bands.next = fmin(ialm->bands.now, p->tolerance * p->norm / sqrt(p->observed));
    if (p->state.iterations + 1 == ialm->wide_steps)
        end_wide_steps(ialm);
}

void sdr_sweep_ialm(Problem *p)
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

double sdr_sweep_gap(Problem *p)
{
    Svd *svd = &p->svd;
    Multiplier y = {0};
    sdr_gram_clear(svd);
    for (int first = 0; first < svd->length; first += svd->block_rows) {
        const int count = imin(svd->block_rows, svd->length - first);
        const Matrix M = block_of(p, p->M, first, count), T = block_of(p, p->S, first, count);
        const Matrix Y = reshape(svd->tiles->input, M.rows, M.cols);
        for (int j = 0; j < M.cols; j++) {
            Band inside = band(p, p->unshrunk);
            inside.missing = missing_at(p, columns_of(M, j, 1).data);
            CLIP(columns_of(Y, j, 1), inside, {1, columns_of(T, j, 1)});
            y.along += sdr_dot(columns_of(Y, j, 1), columns_of(M, j, 1));
        }
        y.norm = hypot(y.norm, NORM({1, Y}));
        sdr_gram_add(svd, tall_view(svd, Y), 0, svd->tiles);
    }
    sdr_gram_solve(svd, INFINITY, 0);
    y.spectral = svd->sigma[0];
    y.largest = p->unshrunk;
    return sdr_gap_of(p, y, p->state.l1_norm);
}
