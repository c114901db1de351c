#include "stream/separator.h"

#include <math.h>

#include "stream/mask/blob_tests.h"
#include "stream/mask/decision.h"

/* A mask over this share of the picture for this many seconds means a new view. */
static const float SWAMP_AREA = 0.8f;
static const float SWAMP_TIME = 1.5f;

SunderStatus sdr_separator_init(Separator *s, Arena *arena, const SunderSettings *settings)
{
    Scene *scene = &s->scene;
    scene->rank = stage_on(scene, STAGE_DIRECTIONS) ? settings->rank : 0;
    s->mode = settings->mode;
    s->sensitivity = (float)settings->sensitivity;
    s->tracker.absorb_after = (float)settings->absorb_after;
    s->tracker.noise_only = s->mode == SUNDER_MODE_WINDOW;
    s->outliers.patience = settings->absorb_after;
    s->events.min_length = settings->min_length;
    s->events.gap = settings->event_gap;
    s->watch.pool = scene->pool;

    sdr_scene_init(scene, arena);
    s->fit = sdr_fit_new(scene, arena);
    s->aligner = sdr_aligner_new(scene, arena);
    s->aligned = sdr_frame_new(arena, scene->width, scene->height);
    sdr_glow_init(&s->glow, scene, arena);
    sdr_tracker_init(&s->tracker, scene, arena);
    sdr_anchor_init(&s->anchor, scene, arena);
    sdr_blobs_init(&s->blobs, arena, scene->width, scene->height);
    return sdr_window_init(&s->window, scene, arena, settings->solver, settings->window);
}

void sdr_separator_refresh(Separator *s)
{
    sdr_aligner_refresh(s->aligner, &s->scene);
    s->since_refresh = 0;
}

void sdr_separator_resume(Separator *s)
{
    Scene *scene = &s->scene;
    scene->frame = &s->aligned;
    scene->shake = 0;
    scene->relit = INFINITY;
    s->fit->current = false;
    sdr_glow_clear(&s->glow, scene);
    sdr_predict(scene, &s->glow);
    sdr_plane_copy(&s->tracker.previous, &scene->background[0]);
    sdr_plane_fill(&scene->mask, 0);
    sdr_plane_fill(&scene->hidden, 0);
    sdr_plane_fill(&scene->settled, 0);
    sdr_plane_fill(&scene->unrest, 0);
    sdr_outliers_reset(&s->outliers);
    s->warp = s->anchor.drift = (Warp){0};
    s->since_lesson = s->since_column = s->swamped = 0;
    s->relight = 0;
    s->started = true;
    sdr_separator_refresh(s);
}

void sdr_separator_reset(Separator *s, const Frame *frame)
{
    s->scene.frame = frame;
    s->shadows = (Shadows){0};
    sdr_tracker_reset(&s->tracker, &s->scene);
    sdr_separator_resume(s);
    lap(&s->watch, STEP_LEARN);
}

Sighting sdr_separator_sight(Separator *s, const Frame *frame)
{
    const bool search = s->mode != SUNDER_MODE_WINDOW && stage_on(&s->scene, STAGE_ALIGN);
    const Sighting sighting = sdr_align(s->aligner, &s->scene, frame, search ? &s->warp : NULL);
    lap(&s->watch, STEP_ALIGN);
    return sighting;
}

static void find_background(Separator *s, const Light *light)
{
    Scene *scene = &s->scene;
    if (light) {
        scene->light = *light;
        sdr_fit_measure(s->fit, scene);
    } else {
        sdr_fit(s->fit, scene);
        if (s->mode != SUNDER_MODE_WINDOW && stage_on(scene, STAGE_LOCAL_LIGHT))
            sdr_glow_fit(&s->glow, scene, s->fit);
    }
    sdr_fit_prune(s->fit, scene);
    scene->noise = sdr_fit_noise(s->fit);
    lap(&s->watch, STEP_FIT);
    sdr_predict(scene, &s->glow);
}

void sdr_separator_separate(Separator *s, const Light *light, float seconds, bool learn)
{
    Scene *scene = &s->scene;
    const bool warped = sdr_warp_distance(scene, &s->warp, NULL) > 0;
    s->since_lesson = s->frozen ? 0 : s->since_lesson + seconds;
    const bool lesson = learn && sdr_tracker_due(&s->tracker, s->since_lesson);

    find_background(s, light);
    sdr_weigh_evidence(scene, s->sensitivity);
    if (warped)
        sdr_mark_unseen(scene, &scene->evidence, &s->warp, NEUTRAL - CERTAIN / 4, true);
    lap(&s->watch, STEP_COMPARE);

    if (stage_on(scene, STAGE_SHADOWS))
        sdr_find_shadows(&s->shadows, scene, lesson ? s->since_lesson : 0);
    lap(&s->watch, STEP_SHADOWS);

    sdr_decide_mask(scene, &s->blobs);
    lap(&s->watch, STEP_MASK);

    const Areas areas = sdr_judge_blobs(scene, &s->blobs);
    if (warped)
        sdr_mark_unseen(scene, &scene->hidden, &s->warp, 255, false);
    s->lit = areas.light;
    s->swamped = areas.foreground > SWAMP_AREA ? s->swamped + seconds : 0;
    lap(&s->watch, STEP_BLOBS);

    if (lesson) {
        sdr_tracker_learn(&s->tracker, scene, s->fit, s->since_lesson);
        s->since_lesson = 0;
        s->fit->current = false;
    }
    if (learn && scene->absorbing && s->mode != SUNDER_MODE_WINDOW)
        sdr_tracker_absorb(scene);
    lap(&s->watch, STEP_LEARN);
}

Verdict sdr_separator_judge(Separator *s, const Sighting *sighting, const Arrival *arrival)
{
    if (!stage_on(&s->scene, STAGE_OUTLIERS))
        return VERDICT_NORMAL;
    if (s->swamped > SWAMP_TIME && !s->frozen) {
        const double start = arrival->time - s->swamped;
        sdr_events_note(&s->events, SUNDER_EVENT_SCENE_CHANGE, start, start);
        s->swamped = 0;
        return VERDICT_NEW_VIEW;
    }
    return sdr_judge_frame(&s->outliers, &s->events, sighting, arrival->time, arrival->seconds);
}

void sdr_separator_skip(Separator *s, const Arrival *arrival)
{
    s->scene.frame = &arrival->frame;
    sdr_plane_fill(&s->scene.mask, 0);
}

/* A model made of one frame needs a moment to learn what never rests. */
void sdr_separator_start_over(Separator *s, const Arrival *arrival)
{
    static const double SETTLING = 1; /* seconds */
    sdr_separator_reset(s, &arrival->frame);
    sdr_window_clear(&s->window);
    s->events.unsure = s->mode == SUNDER_MODE_WINDOW ? 0 : SETTLING;
}
