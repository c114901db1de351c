#include "stream/training.h"

#include <math.h>

#include "stream/mask/contrast.h"
#include "stream/window_schedule.h"

static const float COLUMN_TIME = 0.25f; /* seconds of learning that each column counts for */
static const float SURVEYED_TIME = 8;   /* seconds that every cell then counts as seen */
static const float LONG_STILL = 1000;   /* seconds */
/* The light varies if the mean luma does by this many levels, among columns in which this share of
 * the background shows. */
static const float OTHER_LIGHT = 20;
static const float UNHIDDEN = 0.9f;
static const float JITTER_SHARE = 0.5f; /* of the noise: where the jitter starts */
/* Motion is in half levels, and holds the noise of two frames. More than so many levels may be a
 * crowd's. */
static const float NOISE_OF_MOTION = 0.35f;
static const float MOST_SEEDED = 16;

static bool solves(const Separator *s)
{
    return s->mode == SUNDER_MODE_WINDOW || stage_on(s->stages, STAGE_WINDOW);
}

static float visible_share(Separator *s, const Frame *frame)
{
    const Alignment alignment = sdr_align(s->aligner, &s->grid, frame, NULL);
    s->outliers.best_inliers = maxf(s->outliers.best_inliers, alignment.inliers);
    return sdr_visible_share(&s->outliers, &alignment);
}

/* Ghosts wait until the end: before the solve, another light may pass for one. */
static void separate(Separator *s, const Column *column, bool learn)
{
    const Treatment how = {.seconds = learn ? COLUMN_TIME : 0,
                           .visible = visible_share(s, &column->frame),
                           .learn = learn,
                           .surveyed = true,
                           .rival = learn ? &s->rival : NULL,
                           .hidden = learn && solves(s) ? &column->hidden : NULL};
    if (learn)
        sdr_column_flags(&s->rival, &s->window, column, RIVAL);
    sdr_plane_copy(&s->now.hidden, &column->hidden);
    sdr_separate(s, &column->frame, how);
}

/* The consensus hides another light, and the mask hides water whose noise is not yet known. What
 * both hide is a thing. */
static void find_things(Separator *s, Column *column)
{
    Plane *masked = &s->scratch.planes[0];
    separate(s, column, false);
    sdr_learn_contrast(&s->model.contrast, &s->now.fitted, &s->now.mask, COLUMN_TIME);
    sdr_separator_hide(s, masked);
    column->fresh = true;
    sdr_column_flags(&column->hidden, &s->window, column, UNLIKE);
    for (int y = 0; y < s->grid.height; y++) {
        uint8_t *row = plane_row_out(&column->hidden, y);
        s->grid.dsp.intersect(row, row, plane_row(masked, y), 0, s->grid.width);
    }
}

/* The model has its detail from the first column's frame, which will do where that is not hidden.
 */
static void borrow_detail(Frame *median, const Separator *s)
{
    const Plane *hidden = &s->window.columns->hidden;
    for (int line = 0; line < 2 * s->grid.height; line++) {
        const uint8_t *cells = extend_row(&median->cells[0], line / 2);
        uint8_t *luma = plane_row_out(&median->luma, line);
        s->grid.dsp.draw_detail(luma, cells, detail_row(&s->model, line), s->grid.width);
        for (Run run = {0}; sdr_next_run(&run, plane_row(hidden, line / 2), s->grid.width, 255);)
            for (int x = run.start; x < run.end; x++)
                luma[2 * x] = luma[2 * x + 1] = cells[x];
    }
}

/* Leaves it in s->now.aligned. Without the window's work, that is a plain median. */
static void find_consensus(Separator *s)
{
    if (solves(s))
        sdr_find_consensus(&s->window, &s->consensus, &s->grid);
    for (int t = 0; !solves(s) && t < s->window.count; t++)
        sdr_plane_fill(&s->window.columns[t].judgement, RIVAL);
    sdr_window_median(&s->now.aligned, &s->consensus, &s->grid, &s->window);
    if (!s->window.columns->frame.luma.data)
        borrow_detail(&s->now.aligned, s);
    sdr_lap(&s->watch, STEP_WINDOW);
}

static bool light_varies(Separator *s)
{
    float darkest = INFINITY, brightest = 0;
    for (const Column *column = s->window.columns; column < s->window.columns + s->window.count;
         column++)
        if (visible_share(s, &column->frame) > UNHIDDEN) {
            darkest = minf(darkest, column->level);
            brightest = maxf(brightest, column->level);
        }
    return brightest - darkest > OTHER_LIGHT;
}

/* While the model knows only one of several lights, a column under another has no mask to trust.
 * With `unsure`, such a one is left to the solver as it is. */
static void mask_and_solve(Separator *s, bool unsure)
{
    Window *window = &s->window;
    for (int t = window->count - 1; t >= 0; t--) {
        Column *column = &window->columns[t];
        find_things(s, column);
        if (unsure && sdr_strangeness(s) > 1 && s->fit->visible > UNHIDDEN)
            sdr_plane_fill(&column->hidden, 0);
    }
    if (solves(s)) {
        const Solved solved = sdr_separator_solve(s, window->columns);
        sdr_install_subspace(&s->model, &solved);
        sdr_lap(&s->watch, STEP_WINDOW);
    }
}

/* Backwards, so that the model ends at the light of the first column. */
static void train(Separator *s)
{
    Window *window = &s->window;
    const bool frozen = s->frozen;
    s->frozen = s->reference.usable = false;
    s->updater.calm = 0;
    if (light_varies(s))
        mask_and_solve(s, true);
    mask_and_solve(s, false);
    for (int t = window->count - 1; t >= 0; t--)
        separate(s, &window->columns[t], true);
    s->frozen = frozen;
    sdr_separator_refresh(s);
}

/* What differs from the background in the first frame is in the mask, but has yet to move. */
static void start_clocks(Model *model, const Grid *grid, const Frame *first)
{
    for (int y = 0; y < grid->height; y++) {
        float *seen = field_row_out(model, FIELD_SEEN, y),
              *still = field_row_out(model, FIELD_STILL, y);
        float *jitter = field_row_out(model, FIELD_JITTER, y);
        const float *noise = field_row(model, FIELD_LUMA_NOISE, y);
        for (int x = 0; x < grid->width; x++) {
            seen[x] = maxf(seen[x], SURVEYED_TIME);
            still[x] = LONG_STILL;
            jitter[x] = JITTER_SHARE * sqrtf(noise[x]);
        }
    }
    for (int c = 0; c < CHANNELS; c++)
        sdr_plane_fill(&model->replaced[c], 0);
    sdr_plane_copy(&model->previous, &first->cells[0]);
}

/* A second or two tell little of what sways, so the model goes on to learn as a young one. */
static void make_young(Model *model, const Grid *grid, const Window *window)
{
    const float span = (float)(window->columns->time - window->columns[window->count - 1].time);
    if (span >= SURVEYED_TIME)
        return;
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++)
            field_row_out(model, FIELD_SEEN, y)[x] = span;
    model->updates = 0;
}

/* A place is at least as noisy as it is at its stillest. Leaves would else be things in every
 * column. */
static void seed_noise(Model *model, const Grid *grid, const Plane *least_motion, int block)
{
    for (int y = 0; y < grid->height; y++) {
        const uint8_t *motion = plane_row(least_motion, y / block);
        float *noise = field_row_out(model, FIELD_LUMA_NOISE, y);
        for (int x = 0; x < grid->width; x++) {
            const int least = motion[x / block];
            const float deviation = minf(NOISE_OF_MOTION * (float)least, MOST_SEEDED);
            noise[x] = maxf(noise[x], deviation * deviation);
        }
    }
}

void sdr_train_first(Separator *s, bool cut_short)
{
    find_consensus(s);
    sdr_separator_reset(s, &s->now.aligned);
    seed_noise(&s->model, &s->grid, &s->consensus.best_motion, s->window.block);
    train(s);
    start_clocks(&s->model, &s->grid, &s->window.columns->frame);
    if (cut_short)
        make_young(&s->model, &s->grid, &s->window);
}

/* The future may not take a thing out of the background before it has left, nor put one in before
 * it has come. So only the consensus is a rival, and only where the model is at odds with today. */
void sdr_train_further(Separator *s)
{
    find_consensus(s);
    sdr_plane_copy(&s->rival, &s->now.hidden);
    sdr_separate(s, &s->now.aligned,
                 (Treatment){.visible = 1, .surveyed = true, .rival = &s->rival});
    for (int t = 0; t < s->window.count; t++) {
        Plane *judgement = &s->window.columns[t].judgement;
        for (int y = 0; y < judgement->height; y++)
            for (int x = 0; x < judgement->width; x++)
                plane_row_out(judgement, y)[x] &= UNLIKE;
    }
    train(s);
}
