#include "stream/answer.h"

#include <math.h>

#include "stream/window_schedule.h"

/* A mask over this share of the picture means a new view: after SWAMP_TIME seconds if the picture
 * is at rest, and after LONGEST_SWAMP if it is not, as when a crowd passes close by. */
static const float SWAMP_AREA = 0.8f;
static const float SWAMP_TIME = 1.5f;
static const float LONGEST_SWAMP = 10;

static const float SWITCHED = 0.1f; /* change in gain between two frames that only a switch makes */

/* Seconds for which frames are compared with the same background, while all is calm. */
static const float REFRESH_INTERVAL = 0.4f;
static const float CALM_SHARE = 0.1f; /* share changed */

/* A wrong move would ruin the model, so it takes this share of the usual inliers. */
static const float SURE = 0.85f;
enum { HURRY = 8 }; /* updates in a row after the model has moved, for the new ground */

/* A quick turn by the first number of widths is no jolt. After the second, most of the model is
 * made of blurred frames. Nothing counts as motion until so many seconds after it. */
static const float NEAR_SLEW = 0.1f;
static const float FAR_SLEW = 0.4f;
static const double SLEW_SETTLING = 0.2;
/* With less than this share of the best inliers it may still be turning, for so many seconds. */
static const float HALF_LOST = 0.7f;
static const float LONGEST_LOST = 1;

/* Seconds that a model made of one frame needs, to learn what never rests. */
static const double SETTLING = 1;

static void leave_view(Separator *s, float usual_inliers)
{
    if (stage_on(s->stages, STAGE_VIEWS))
        sdr_leave_view(&s->views, &s->model, &s->now.background, &s->grid, usual_inliers, s->clock);
}

/* A camera that has lost its view, or has just been turning, may have come to one that it knows. */
static void recall_view(Separator *s, Alignment *alignment, const Input *input)
{
    const bool foreign = sdr_is_foreign(&s->outliers, alignment);
    if (!s->views.count || s->frozen || alignment->blank || (!foreign && sdr_has_dwelt(&s->views)))
        return;
    View *left = s->views.current;
    Alignment found;
    View *view = sdr_find_view(&s->views, &found, &s->grid, &input->frame);
    if (foreign)
        s->views.current = left; /* the model is still that view's */
    if (!view)
        return;
    if (foreign) {
        const double start = s->outliers.held ? s->outliers.since : input->time;
        sdr_note_event(&s->events, SUNDER_EVENT_SCENE_CHANGE, start, start);
    }
    view->left = s->clock; /* so that it is not the one to go */
    leave_view(s, s->outliers.usual_inliers);
    sdr_model_copy(&s->model, &view->model);
    sdr_separator_resume(s);
    s->views.current = view;
    s->window.count = 0;
    s->motion.unsure = 0;
    s->outliers.last_changed = found.changed;
    s->camera.warp = found.warp;
    *alignment = found;
}

static void start_over(Separator *s, const Frame *frame)
{
    sdr_separator_reset(s, frame);
    s->window.count = 0;
    s->motion.unsure = SETTLING;
}

static bool is_at_rest(const Model *model, const Grid *grid)
{
    int still = 0;
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++)
            still += field_row(model, FIELD_STILL, y)[x] > SWAMP_TIME / 2;
    return 1 - share_of(grid, still) < picture_share(grid) / 2;
}

/* Whether the frame belongs. Reports outliers and new views as events. */
static FrameKind classify(Separator *s, const Alignment *alignment, const Input *input)
{
    const float covered = share_of(&s->grid, s->now.mask.tested_area) / picture_share(&s->grid);
    s->swamped = covered > SWAMP_AREA ? s->swamped + input->seconds : 0;
    if (!stage_on(s->stages, STAGE_OUTLIERS))
        return FRAME_NORMAL;
    if (s->swamped > SWAMP_TIME && !s->frozen &&
        (s->swamped > LONGEST_SWAMP || is_at_rest(&s->model, &s->grid))) {
        const double start = input->time - s->swamped;
        sdr_note_event(&s->events, SUNDER_EVENT_SCENE_CHANGE, start, start);
        return FRAME_NEW_VIEW;
    }
    /* Foreground explains a loss of view only where the camera rests. */
    const bool on_its_way = s->slewed > NEAR_SLEW || s->camera.roving > 0;
    return sdr_classify_frame(&s->outliers, &s->events, alignment, input->time, input->seconds,
                              on_its_way ? 0 : covered);
}

/* A camera on its way to another view shows nothing but blur. */
static void follow_slew(Separator *s, const Alignment *alignment, float seconds)
{
    const float slew = sdr_camera_slew(&s->camera);
    s->since_slew = slew > 0 ? 0 : s->since_slew + seconds;
    const bool lost = s->slewed > 0 && s->since_slew < LONGEST_LOST &&
                      alignment->inliers < HALF_LOST * s->outliers.best_inliers;
    s->slewed = slew > 0 || lost ? s->slewed + slew * seconds : 0;
    if (s->slewed > 0)
        s->motion.unsure = fmax(s->motion.unsure, SLEW_SETTLING);
    s->relocated |= s->slewed > NEAR_SLEW;
    s->views.rested += seconds;
}

/* Returns the frame on the model's grid. */
static const Frame *follow_camera(Separator *s, const Input *input, const Alignment *alignment)
{
    Products *now = &s->now;
    const Frame *frame = &input->frame;
    const bool sure = alignment->inliers >= SURE * s->outliers.usual_inliers;
    now->step = sdr_camera_step(&s->camera, &s->grid, &alignment->warp, input->seconds);
    follow_slew(s, alignment, input->seconds);
    if (sure && !s->frozen && sdr_camera_adrift(&s->camera, &s->grid, input->seconds)) {
        leave_view(s, s->outliers.usual_inliers);
        sdr_move_model(&s->model, &now->background, &now->hidden, &s->camera, &s->grid, frame,
                       &s->scratch);
        s->window.count = 0;
        sdr_origins_clear(&s->origins);
        s->reference.usable = false;
        s->updater.hurry = HURRY;
        sdr_separator_refresh(s);
    }
    if (!s->frozen)
        sdr_camera_settle(&s->camera, &s->grid);
    if (warp_moves(&s->camera.warp)) {
        sdr_warp_frame(&s->grid, &now->aligned, frame, &s->camera.warp, now->background.cells);
        frame = &now->aligned;
    }
    sdr_lap(&s->watch, STEP_ALIGN);
    return frame;
}

void sdr_answer(Separator *s, Input *input)
{
    s->clock += input->seconds;
    if (!s->started)
        start_over(s, &input->frame);
    const bool due = !s->frozen && sdr_update_due(&s->updater, &s->model, input->seconds);
    const bool routine =
        !due && sdr_is_routine(&s->reference, &s->now, &input->frame, input->seconds);
    sdr_lap(&s->watch, STEP_COMPARE);
    Alignment alignment = routine ? s->reference.alignment : sdr_separator_align(s, &input->frame);
    if (!routine)
        recall_view(s, &alignment, input);
    const float usual_inliers = s->outliers.usual_inliers;
    input->kind = classify(s, &alignment, input);
    if (input->kind >= FRAME_FOREIGN) {
        if (input->kind == FRAME_NEW_VIEW && !s->frozen) {
            leave_view(s, usual_inliers);
            start_over(s, &input->frame);
        }
        sdr_separator_skip(s, &input->frame);
        return;
    }

    const bool normal = input->kind == FRAME_NORMAL, learn = normal && !s->frozen;
    const float slewed = s->slewed;
    const Frame *frame = follow_camera(s, input, &alignment);
    if (slewed > FAR_SLEW && s->slewed == 0 && !s->frozen) {
        start_over(s, &input->frame);
        sdr_separator_skip(s, &input->frame);
        return;
    }
    const float gain = s->model.light.gain[0],
                visible = sdr_visible_share(&s->outliers, &alignment);
    sdr_separate(s, frame,
                 (Treatment){input->seconds, visible, .learn = learn,
                             .routine = routine && s->reference.usable});
    if (!routine)
        sdr_set_reference(&s->reference, &s->now, &alignment);
    s->reference.usable &= normal;
    s->updater.calm = normal && sdr_is_calm(&s->now) ? s->updater.calm + input->seconds : 0;
    if (learn)
        sdr_consult_window(s, input->seconds);

    const bool relit =
        !normal || sdr_strangeness(s) > 1 || fabsf(s->model.light.gain[0] - gain) > SWITCHED;
    s->since_relit = relit ? 0 : s->since_relit + input->seconds;
    s->since_refresh += input->seconds;
    if (normal && !routine &&
        (alignment.changed > CALM_SHARE || s->since_refresh >= REFRESH_INTERVAL)) {
        sdr_separator_refresh(s);
        sdr_lap(&s->watch, STEP_ALIGN);
    }
}
