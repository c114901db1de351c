/* The online and hybrid modes: every frame is answered at once, from the tracker's model. */
#include <math.h>

#include "stream/separator.h"

/* Seconds between the frames of the hybrid mode's window. */
static const float IDLE_INTERVAL = 0.5f;
static const float COLUMN_INTERVAL = 0.15f; /* while a solve is waiting */

/* The window is solved when light that the directions can't explain reaches this many levels, or
 * makes blobs of this share of the picture. It first waits until the new light is in several
 * columns, so that people walking through are outvoted, and afterwards rests. */
static const float STRANGE_GLOW = 4;
static const float STRANGE_AREA = 0.05f;
static const float MASTERED = 0.5f; /* of either: the tracker has caught up by itself */
enum { RELIGHT_WAIT = 5, RELIGHT_REST = 6 };

static const float SWITCHED = 0.1f; /* change in gain between two frames that only a switch makes */

/* Seconds for which frames are compared with the same background, while all is calm. */
static const float REFRESH_INTERVAL = 0.4f;
static const float CALM_SHARE = 0.1f;  /* share changed */
static const float SHAKE_TIME = 0.35f; /* seconds for the doubt after a jolt to fade */

/* A wrong move would ruin the model, so it takes this share of the usual likeness. */
static const float SURE = 0.85f;
enum { HURRY = 8 }; /* lessons in a row after the model has moved, for the new ground */

/* Makes the frame, on the model's grid, the scene's. */
static void follow_camera(Separator *s, const Arrival *arrival, const Sighting *sighting)
{
    Scene *scene = &s->scene;
    const Warp *warp = &sighting->warp;
    const bool sure = sighting->likeness >= SURE * s->outliers.usual_likeness;
    const float jolt = sdr_warp_distance(scene, warp, &s->warp) / (float)scene->reach;
    const float faded = scene->shake * SHAKE_TIME / (SHAKE_TIME + arrival->seconds);
    scene->shake = maxf(faded > 1e-3f ? faded : 0, minf(jolt, 1));
    scene->frame = &arrival->frame;
    s->warp = *warp;
    if (sure && !s->frozen && sdr_anchor_adrift(&s->anchor, scene, warp, arrival->seconds)) {
        sdr_anchor_move(&s->anchor, scene, &s->warp, &s->tracker.previous);
        sdr_window_clear(&s->window);
        s->tracker.hurry = HURRY;
        s->fit->current = false;
        sdr_separator_refresh(s);
    }
    if (sdr_warp_distance(scene, &s->warp, NULL) > 0) {
        sdr_warp_frame(scene, &s->aligned, &arrival->frame, &s->warp);
        scene->frame = &s->aligned;
    }
    lap(&s->watch, STEP_ALIGN);
}

/* Above 1 while the model does not explain the light. */
static float strangeness(const Separator *s)
{
    return maxf(s->lit / STRANGE_AREA, s->glow.strength / STRANGE_GLOW);
}

/* The tracker never learns what it wrongly calls foreground; the window sees the raw frames. Its
 * strongest direction takes the place of the tracker's weakest. */
static void consult_window(Separator *s, float seconds)
{
    Scene *scene = &s->scene;
    const float strange = strangeness(s);
    if (!s->relight && strange > 1)
        s->relight = RELIGHT_WAIT;
    else if (s->relight > 0 && strange < MASTERED)
        s->relight = 0;

    s->since_column += seconds;
    if (s->since_column < (s->relight > 0 ? COLUMN_INTERVAL : IDLE_INTERVAL))
        return;
    s->since_column = 0;
    sdr_window_add(&s->window, scene->frame, 0);
    if (s->relight < 0) {
        s->relight++;
    } else if (s->relight > 0 && !--s->relight) {
        s->relight = -RELIGHT_REST;
        sdr_window_solve(&s->window, scene);
        if (s->window.rank) {
            const int k = sdr_tracker_weakest(&s->tracker, scene);
            const double strength = s->window.strength[0];
            sdr_window_lend(&s->window, scene, k);
            sdr_tracker_adopt(&s->tracker, scene, k, strength * strength / s->window.count);
            scene->light.weight[k] = 0;
            s->fit->current = false;
        }
    }
    lap(&s->watch, STEP_WINDOW);
}

void sdr_track(Separator *s, Arrival *arrival)
{
    Scene *scene = &s->scene;
    if (!s->started)
        sdr_separator_start_over(s, arrival);
    const Sighting sighting = sdr_separator_sight(s, &arrival->frame);
    arrival->verdict = sdr_separator_judge(s, &sighting, arrival);
    if (arrival->verdict >= VERDICT_FOREIGN) {
        if (arrival->verdict == VERDICT_NEW_VIEW && !s->frozen)
            sdr_separator_start_over(s, arrival);
        sdr_separator_skip(s, arrival);
        return;
    }

    const bool normal = arrival->verdict == VERDICT_NORMAL, learn = normal && !s->frozen;
    follow_camera(s, arrival, &sighting);
    const float gain = scene->light.gain[0];
    sdr_separator_separate(s, NULL, arrival->seconds, learn);
    if (learn && s->mode == SUNDER_MODE_HYBRID && stage_on(scene, STAGE_WINDOW))
        consult_window(s, arrival->seconds);

    const bool relit =
        !normal || strangeness(s) > 1 || fabsf(scene->light.gain[0] - gain) > SWITCHED;
    scene->relit = relit ? 0 : scene->relit + arrival->seconds;
    s->since_refresh += arrival->seconds;
    if (normal && (sighting.changed > CALM_SHARE || s->since_refresh >= REFRESH_INTERVAL)) {
        sdr_separator_refresh(s);
        lap(&s->watch, STEP_ALIGN);
    }
}
