#include "stream/separator.h"

#include <math.h>

#include "stream/mask/blob_tests.h"
#include "stream/mask/decision.h"
#include "stream/mask/evidence.h"
#include "stream/mask/ghosts.h"
#include "stream/mask/shadows.h"

/* A mask over this share of the picture for this many seconds means a new view. */
static const float SWAMP_AREA = 0.8f;
static const float SWAMP_TIME = 1.5f;

static void products_init(Products *now, const Grid *grid, const Model *model, Arena *arena)
{
    Plane *const planes[] = {&now->evidence.score, &now->evidence.margin, &now->shadows,
                             &now->mask.cells,     &now->ghosts.cells,    &now->hidden};
    for (size_t i = 0; i < sizeof planes / sizeof(Plane *); i++)
        *planes[i] = grid_plane(grid, arena);
    now->aligned = sdr_frame_new(arena, grid->width, grid->height);
    sdr_local_light_init(&now->local_light, arena, model);
    sdr_background_init(&now->background, grid, arena);
    now->mask.calm_rows = sdr_arena_alloc(arena, (size_t)grid->height, sizeof(int));
    sdr_blobs_init(&now->mask.blobs, arena, grid->width, grid->height);
    now->fitted = (Fitted){grid, model, &now->aligned, &now->background, 0};
}

SunderStatus sdr_separator_init(Separator *s, Arena *arena, const SunderSettings *settings)
{
    const Grid *grid = &s->grid;
    const int rank = stage_on(s->stages, STAGE_DIRECTIONS) ? settings->rank : 0;
    s->mode = settings->mode;
    s->sensitivity = (float)settings->sensitivity;
    s->updater.absorb_after = (float)settings->absorb_after;
    s->updater.noise_only = s->mode == SUNDER_MODE_WINDOW;
    s->outliers.patience = settings->absorb_after;
    s->motion.min_length = settings->min_length;
    s->motion.gap = settings->event_gap;
    s->watch.pool = grid->pool;

    sdr_model_init(&s->model, grid, arena, rank);
    sdr_camera_init(&s->camera, grid, arena);
    s->aligner = sdr_aligner_new(grid, arena);
    s->fit = sdr_fit_new(grid, arena, rank);
    products_init(&s->now, grid, &s->model, arena);
    scratch_init(&s->scratch, grid, arena);
    return sdr_window_init(&s->window, grid, arena, settings->solver, settings->window,
                           stage_on(s->stages, STAGE_WARM_START));
}

static void fit_background(Separator *s, const Frame *frame, const Coefficients *known)
{
    Model *model = &s->model;
    Products *now = &s->now;
    if (known)
        model->light = *known;
    sdr_fit_sample(s->fit, &s->grid.dsp, model, frame, &now->hidden);
    if (!known)
        model->light = sdr_fit_solve(s->fit, &s->grid.dsp, model);
    if (s->mode != SUNDER_MODE_WINDOW && stage_on(s->stages, STAGE_LOCAL_LIGHT))
        sdr_fit_local_light(&now->local_light, &s->grid, s->fit);
    sdr_fit_prune(s->fit, &model->light, model->rank);
    now->fitted.frame = frame;
    now->fitted.noise = sdr_fit_noise(s->fit);
}

/* Each call names what it writes first, then what it reads. */
void sdr_separate(Separator *s, const Frame *frame, Treatment how)
{
    const Grid *grid = &s->grid;
    Products *now = &s->now;
    const Fitted *in = &now->fitted;
    const Warp *warp = &s->camera.warp;
    s->updater.since = s->frozen ? 0 : s->updater.since + how.seconds;
    const bool update = how.learn && sdr_update_due(&s->updater, &s->model);

    fit_background(s, frame, how.light);
    lap(&s->watch, STEP_FIT);

    sdr_predict(&now->background, grid, &s->model, &now->local_light, frame);
    sdr_weigh_evidence(&now->evidence, in, s->sensitivity, s->camera.shake, s->stages, &s->scratch);
    if (warp_moves(warp))
        sdr_mark_unseen(grid, &now->evidence.score, warp, NEUTRAL - CERTAIN / 4, true);
    lap(&s->watch, STEP_COMPARE);

    if (stage_on(s->stages, STAGE_SHADOWS))
        sdr_find_shadows(&now->shadows, &now->evidence, &s->model.shades, in,
                         update ? s->updater.since : 0, &s->scratch);
    lap(&s->watch, STEP_SHADOWS);

    sdr_decide_mask(&now->mask, grid, &now->evidence, s->stages, &s->scratch);
    lap(&s->watch, STEP_MASK);

    sdr_test_blobs(&now->mask, in, s->stages, &s->scratch);
    sdr_find_ghosts(&now->ghosts, &now->mask, in,
                    (GhostContext){s->stages, s->since_relit, how.training}, &s->scratch);
    sdr_hide_foreground(&now->hidden, grid, &now->mask, &now->shadows);
    if (warp_moves(warp))
        sdr_mark_unseen(grid, &now->hidden, warp, 255, false);
    s->swamped = share_of(grid, now->mask.tested_area) > SWAMP_AREA ? s->swamped + how.seconds : 0;
    lap(&s->watch, STEP_BLOBS);

    const Labels labels = {&now->evidence.score, &now->mask.cells, &now->hidden,
                           &now->ghosts.cells};
    if (update)
        sdr_update(&s->model, &s->updater, in, &labels, s->fit, s->stages, &s->scratch);
    if (how.learn && now->ghosts.any && s->mode != SUNDER_MODE_WINDOW)
        sdr_absorb(&s->model, in, &now->ghosts.cells);
    lap(&s->watch, STEP_LEARN);
}

static void clear_mask(Mask *mask)
{
    sdr_plane_fill(&mask->cells, 0);
    mask->blobs.count = 0;
}

void sdr_separator_skip(Separator *s, const Frame *frame)
{
    s->now.fitted.frame = frame;
    clear_mask(&s->now.mask);
}

Alignment sdr_separator_align(Separator *s, const Frame *frame)
{
    const bool search = s->mode != SUNDER_MODE_WINDOW && stage_on(s->stages, STAGE_ALIGN);
    const Alignment found = sdr_align(s->aligner, &s->grid, frame, search ? &s->camera.warp : NULL);
    lap(&s->watch, STEP_ALIGN);
    return found;
}

void sdr_separator_refresh(Separator *s)
{
    sdr_aligner_refresh(s->aligner, &s->grid.dsp, &s->now.background.cells[0]);
    s->since_refresh = 0;
}

FrameKind sdr_separator_classify(Separator *s, const Alignment *alignment, const Input *input)
{
    if (!stage_on(s->stages, STAGE_OUTLIERS))
        return FRAME_NORMAL;
    if (s->swamped > SWAMP_TIME && !s->frozen) {
        const double start = input->time - s->swamped;
        sdr_note_event(&s->events, SUNDER_EVENT_SCENE_CHANGE, start, start);
        s->swamped = 0;
        return FRAME_NEW_VIEW;
    }
    return sdr_classify_frame(&s->outliers, &s->events, alignment, input->time, input->seconds);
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
    sdr_outliers_reset(&s->outliers);
    sdr_camera_reset(&s->camera);
    s->updater.since = s->since_column = s->swamped = 0;
    s->since_relit = INFINITY;
    s->relight = 0;
    s->started = true;
    sdr_separator_refresh(s);
}

void sdr_separator_reset(Separator *s, const Frame *frame)
{
    s->model.shades = (Shades){0};
    sdr_model_reset(&s->model, &s->grid, frame);
    s->updater.unbalanced = 0;
    sdr_separator_resume(s);
    lap(&s->watch, STEP_LEARN);
}

/* A model made of one frame needs a moment to learn what never rests. */
void sdr_separator_start_over(Separator *s, const Frame *frame)
{
    static const double SETTLING = 1; /* seconds */
    sdr_separator_reset(s, frame);
    sdr_window_clear(&s->window);
    s->motion.unsure = s->mode == SUNDER_MODE_WINDOW ? 0 : SETTLING;
}
