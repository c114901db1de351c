#include "stream/separator.h"

#include <math.h>

#include "stream/mask/blob_tests.h"
#include "stream/mask/contrast.h"
#include "stream/mask/decision.h"
#include "stream/mask/evidence.h"
#include "stream/mask/ghosts.h"
#include "stream/mask/ground_shadows.h"
#include "stream/mask/shadows.h"

SunderStatus sdr_separator_init(Separator *s, Arena *arena, const SunderSettings *settings)
{
    const Grid *grid = &s->grid;
    const int rank = stage_on(s->stages, STAGE_DIRECTIONS) ? settings->rank : 0;
    s->mode = settings->mode;
    s->sensitivity = (float)settings->sensitivity;
    s->absorb_after = (float)settings->absorb_after;
    s->updater.noise_only = s->subspace.uneven_only = s->mode == SUNDER_MODE_WINDOW;
    s->outliers.patience = settings->absorb_after;
    s->motion.min_length = settings->min_length;
    s->motion.gap = settings->event_gap;
    s->watch.pool = grid->pool;

    sdr_event_queue_init(&s->events, arena);
    sdr_model_init(&s->model, grid, arena, rank);
    sdr_camera_init(&s->camera, grid, arena);
    s->aligner = sdr_aligner_new(grid, arena);
    s->fit = sdr_fit_new(grid, arena, rank);
    sdr_origins_init(&s->origins, grid, arena);
    sdr_products_init(&s->now, grid, &s->model, arena);
    scratch_init(&s->scratch, grid, arena);
    sdr_window_init(&s->window, grid, arena, settings->window);
    if (arena->failed)
        return SUNDER_ERR_MEMORY;
    s->rival = grid_plane(grid, arena);
    sdr_consensus_init(&s->consensus, grid, arena, &s->window);
    return sdr_subspace_init(&s->subspace, arena, settings->solver, s->window.size,
                             stage_on(s->stages, STAGE_WARM_START));
}

static void fit_background(Products *now, Separator *s, const Frame *frame, float visible)
{
    Model *model = &s->model;
    sdr_fit_sample(s->fit, &s->grid.dsp, model, frame, &now->hidden, visible);
    model->light = sdr_fit_solve(s->fit, &s->grid.dsp, model);
    if (stage_on(s->stages, STAGE_LOCAL_LIGHT))
        sdr_fit_local_light(&now->local_light, &s->grid, s->fit);
    sdr_fit_prune(s->fit, &model->light, model->rank);
    now->fitted.frame = frame;
    now->fitted.misfit = sdr_fit_misfit(s->fit);
    now->fitted.unit = stage_on(s->stages, STAGE_FAINT)
                           ? sdr_contrast_unit(&model->contrast, now->fitted.misfit)
                           : 1;
}

static void draw_background(Products *now, Separator *s, const Frame *frame, float visible)
{
    fit_background(now, s, frame, visible);
    sdr_lap(&s->watch, STEP_FIT);
    sdr_predict(&now->background, &s->grid, &s->model, &now->local_light, frame);
    now->tolerance = sdr_tolerance(&now->fitted, s->sensitivity, s->camera.shake, s->stages);
    sdr_set_bounds(&now->background, &now->fitted, &now->tolerance);
    sdr_screen(&now->screening, &now->background, &now->fitted);
}

static void weigh_evidence(Products *now, Separator *s, const Warp *warp)
{
    Cropped c;
    for (int i = 0; sdr_crop_products(&c, now, &s->scratch, i); i++)
        sdr_weigh_evidence(&c.evidence, &c.in, &now->tolerance, &c.scratch);
    if (warp_moves(warp))
        sdr_mark_unseen(&s->grid, &now->evidence.score, warp, NEUTRAL - CERTAIN / 4, true);
    sdr_lap(&s->watch, STEP_COMPARE);
}

/* The shades learn from the frame as `seconds` of footage. */
static void find_shadows(Products *now, Separator *s, float seconds)
{
    Cropped c;
    if (seconds > 0)
        sdr_age_shades(&s->model.shades, seconds);
    for (int i = 0; sdr_crop_products(&c, now, &s->scratch, i); i++)
        sdr_find_shadows(&c.shadows, &c.evidence, &s->model.shades, &c.in, seconds, &c.scratch);
    sdr_lap(&s->watch, STEP_SHADOWS);
}

static void decide_mask(Products *now, Separator *s, bool cut_shadows)
{
    Cropped c;
    for (int i = 0; sdr_crop_products(&c, now, &s->scratch, i); i++) {
        sdr_decide_mask(&c.mask, &c.in, &c.evidence, s->stages, &c.scratch);
        if (cut_shadows)
            sdr_cut_ground_shadows(&c.mask, &c.shadows, &c.in, &c.scratch);
    }
    sdr_lap(&s->watch, STEP_MASK);
}

void sdr_first_mask(Products *now, Separator *s, const Frame *frame, const Warp *warp,
                    float visible)
{
    draw_background(now, s, frame, visible);
    sdr_plane_fill(&now->mask.cells, 0);
    weigh_evidence(now, s, warp);
    decide_mask(now, s, false);
}

static void learn(Separator *s, Treatment how, bool update)
{
    Products *now = &s->now;
    const Fitted *in = &now->fitted;
    const Labels labels = {&now->evidence.score, &now->mask.cells, &now->hidden, &now->ghosts.cells,
                           how.surveyed};
    if (update) {
        sdr_learn_contrast(&s->model.contrast, in, &now->mask, s->updater.since);
        sdr_update(&s->model, &s->updater, in, &labels, s->fit, s->stages, &s->scratch);
    }
    if (now->ghosts.any && (how.learn || how.rival)) {
        sdr_absorb(&s->model, in, &now->ghosts.cells);
        sdr_repaint(&now->background, in->frame, &now->ghosts.cells);
        sdr_window_forget(&s->window, &now->ghosts.cells);
    }
}

/* Each call names what it writes first, then what it reads. */
void sdr_separate(Separator *s, const Frame *frame, Treatment how)
{
    const Grid *grid = &s->grid;
    Products *now = &s->now;
    Scratch *scratch = &s->scratch;
    const Fitted *in = &now->fitted;
    const Warp *warp = &s->camera.warp;
    const Origins *origins = how.surveyed ? NULL : &s->origins;
    const bool update = how.learn && sdr_update_due(&s->updater, &s->model, how.seconds);
    s->updater.since = s->frozen ? 0 : s->updater.since + how.seconds;
    const GhostContext context = {s->stages, origins, how.rival, s->since_relit,
                                  update && origins ? s->absorb_after : INFINITY};
    const bool shadows = stage_on(s->stages, STAGE_SHADOWS);

    sdr_clear_ghosts(&now->ghosts);
    if (!how.routine)
        draw_background(now, s, frame, how.visible);
    else if (!now->screening.crops.count && !now->written.count)
        return; /* as empty as the last */
    sdr_products_wipe(now);
    weigh_evidence(now, s, warp);
    if (shadows)
        find_shadows(now, s, update ? s->updater.since : 0);
    decide_mask(now, s, shadows);

    sdr_label(&now->mask.blobs, &now->mask.cells, 255);
    if (origins && stage_on(s->stages, STAGE_ORIGINS))
        sdr_trace_origins(&s->origins, &now->mask);
    sdr_test_blobs(&now->mask, in, origins, s->stages, scratch);
    if (!how.routine || s->reference.age <= how.seconds) /* their clocks move only with updates */
        sdr_find_ghosts(&now->ghosts, &now->mask, in, context, scratch);
    sdr_hide_foreground(&now->hidden, grid, &now->mask, &now->shadows, &now->screening.crops,
                        how.hidden);
    if (how.hidden)
        sdr_uncover_restless(&now->hidden, in, how.hidden, scratch);
    if (warp_moves(warp))
        sdr_mark_unseen(grid, &now->hidden, warp, 255, false);
    sdr_lap(&s->watch, STEP_BLOBS);

    learn(s, how, update);
    sdr_lap(&s->watch, STEP_LEARN);
}

static void clear_mask(Mask *mask)
{
    sdr_plane_fill(&mask->cells, 0);
    mask->blobs.count = mask->tested_area = mask->lit_area = 0;
}

void sdr_separator_skip(Separator *s, const Frame *frame)
{
    s->now.fitted.frame = frame;
    s->now.step = (Warp){0};
    s->reference.usable = false;
    clear_mask(&s->now.mask);
}

Alignment sdr_separator_align(Separator *s, const Frame *frame)
{
    const bool search = stage_on(s->stages, STAGE_ALIGN);
    const Alignment found = sdr_align(s->aligner, &s->grid, frame, search ? &s->camera.warp : NULL);
    sdr_lap(&s->watch, STEP_ALIGN);
    return found;
}

void sdr_separator_refresh(Separator *s)
{
    s->grid.bars = sdr_find_bars(&s->now.background.cells[0]);
    sdr_aligner_refresh(s->aligner, &s->grid.dsp, &s->now.background.cells[0], &s->model.unrest);
    s->since_refresh = 0;
}

void sdr_separator_hide(const Separator *s, Plane *hidden)
{
    for (int y = 0; y < s->grid.height; y++)
        s->grid.dsp.intersect(plane_row_out(hidden, y), plane_row(&s->now.hidden, y),
                              plane_row(&s->now.shadows, y), 255, s->grid.width);
}

Solved sdr_separator_solve(Separator *s, const Column *column)
{
    sdr_solve_window(&s->subspace, &s->window, &s->now.background, &s->grid.dsp, s->model.rank);
    return (Solved){&s->grid, &s->subspace, &s->window, column, &s->now.background};
}

void sdr_separator_resume(Separator *s)
{
    Model *model = &s->model;
    Products *now = &s->now;
    now->fitted.frame = &now->aligned;
    sdr_local_light_clear(&now->local_light, &s->grid);
    sdr_predict(&now->background, &s->grid, model, &now->local_light, &now->aligned);
    clear_mask(&now->mask);
    sdr_plane_fill(&now->hidden, 0);
    sdr_plane_copy(&model->previous, &now->background.cells[0]);
    sdr_plane_fill(&model->settled, 0);
    sdr_plane_fill(&model->unrest, 0);
    sdr_plane_fill(&model->region, 0);
    sdr_origins_clear(&s->origins);
    sdr_outliers_reset(&s->outliers);
    sdr_camera_reset(&s->camera);
    s->timers = (WindowTimers){0};
    s->updater.until_pooled = 0;
    s->reference.usable = false;
    s->updater.calm = 0;
    s->updater.since = s->swamped = s->slewed = 0;
    s->since_relit = INFINITY;
    s->started = s->relocated = s->recalled = true;
    sdr_separator_refresh(s);
}

void sdr_separator_reset(Separator *s, const Frame *frame)
{
    s->model.shades = (Shades){0};
    s->model.contrast = (Contrast){0};
    sdr_model_reset(&s->model, &s->grid, frame);
    s->updater.unbalanced = 0;
    sdr_separator_resume(s);
    s->recalled = false;
    sdr_lap(&s->watch, STEP_LEARN);
}
