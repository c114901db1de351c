#include "stream/mode_online.h"

#include <math.h>

/* Seconds between the frames of the hybrid mode's window. */
static const float IDLE_INTERVAL = 0.5f;
static const float COLUMN_INTERVAL = 0.15f; /* while a solve is waiting */

/* The window is solved when light that the directions can't explain reaches this many levels, or
 * makes blobs of this share of the picture. It first waits until the new light is in several
 * columns, so that people walking through are outvoted, and afterwards rests. */
static const float STRANGE_LIGHT = 4;
static const float STRANGE_AREA = 0.05f;
static const float MASTERED = 0.5f; /* of either: the online update has caught up by itself */
enum { RELIGHT_WAIT = 5, RELIGHT_REST = 6 };

static const float SWITCHED = 0.1f; /* change in gain between two frames that only a switch makes */

/* Seconds for which frames are compared with the same background, while all is calm. */
static const float REFRESH_INTERVAL = 0.4f;
static const float CALM_SHARE = 0.1f; /* share changed */

/* A wrong move would ruin the model, so it takes this share of the usual inliers. */
static const float SURE = 0.85f;
enum { HURRY = 8 }; /* updates in a row after the model has moved, for the new ground */

/* Returns the frame on the model's grid. */
static const Frame *follow_camera(Separator *s, const Input *input, const Alignment *alignment)
{
    Products *now = &s->now;
    const Frame *frame = &input->frame;
    const bool sure = alignment->inliers >= SURE * s->outliers.usual_inliers;
    sdr_camera_step(&s->camera, &s->grid, &alignment->warp, input->seconds);
    if (sure && !s->frozen && sdr_camera_adrift(&s->camera, &s->grid, input->seconds)) {
        sdr_move_model(&s->model, &now->background, &now->hidden, &s->camera, &s->grid, frame,
                       &s->scratch);
        sdr_window_clear(&s->window);
        s->updater.hurry = HURRY;
        sdr_separator_refresh(s);
    }
    if (warp_moves(&s->camera.warp)) {
        sdr_warp_frame(&s->grid, &now->aligned, frame, &s->camera.warp, now->background.cells);
        frame = &now->aligned;
    }
    lap(&s->watch, STEP_ALIGN);
    return frame;
}

/* Above 1 while the model does not explain the light. */
static float strangeness(const Separator *s)
{
    return maxf(share_of(&s->grid, s->now.mask.lit_area) / STRANGE_AREA,
                s->now.local_light.strength / STRANGE_LIGHT);
}

/* The online update never learns what it wrongly calls foreground; the window sees the raw frames.
 * Its strongest direction takes the place of the model's weakest. */
static void consult_window(Separator *s, const Frame *frame, float seconds)
{
    const float strange = strangeness(s);
    if (!s->relight && strange > 1)
        s->relight = RELIGHT_WAIT;
    else if (s->relight > 0 && strange < MASTERED)
        s->relight = 0;

    s->since_column += seconds;
    if (s->since_column < (s->relight > 0 ? COLUMN_INTERVAL : IDLE_INTERVAL))
        return;
    s->since_column = 0;
    sdr_window_add(&s->window, frame, 0);
    if (s->relight < 0) {
        s->relight++;
    } else if (s->relight > 0 && !--s->relight) {
        s->relight = -RELIGHT_REST;
        sdr_window_solve(&s->window, &s->grid.dsp, s->model.rank);
        if (s->window.rank) {
            const int k = sdr_weakest_direction(&s->model);
            const double strength = s->window.strength[0];
            sdr_window_lend(&s->model, &s->grid, &s->window, k);
            sdr_adopt_direction(&s->model, k, strength * strength / s->window.count);
            s->model.light.weight[k] = 0;
        }
    }
    lap(&s->watch, STEP_WINDOW);
}

void sdr_answer_online(Separator *s, Input *input)
{
    if (!s->started)
        sdr_separator_start_over(s, &input->frame);
    const Alignment alignment = sdr_separator_align(s, &input->frame);
    input->kind = sdr_separator_classify(s, &alignment, input);
    if (input->kind >= FRAME_FOREIGN) {
        if (input->kind == FRAME_NEW_VIEW && !s->frozen)
            sdr_separator_start_over(s, &input->frame);
        sdr_separator_skip(s, &input->frame);
        return;
    }

    const bool normal = input->kind == FRAME_NORMAL, learn = normal && !s->frozen;
    const Frame *frame = follow_camera(s, input, &alignment);
    const float gain = s->model.light.gain[0];
    sdr_separate(s, frame, (Treatment){.seconds = input->seconds, .learn = learn});
    if (learn && s->mode == SUNDER_MODE_HYBRID && stage_on(s->stages, STAGE_WINDOW))
        consult_window(s, frame, input->seconds);

    const bool relit =
        !normal || strangeness(s) > 1 || fabsf(s->model.light.gain[0] - gain) > SWITCHED;
    s->since_relit = relit ? 0 : s->since_relit + input->seconds;
    s->since_refresh += input->seconds;
    if (normal && (alignment.changed > CALM_SHARE || s->since_refresh >= REFRESH_INTERVAL)) {
        sdr_separator_refresh(s);
        lap(&s->watch, STEP_ALIGN);
    }
}
