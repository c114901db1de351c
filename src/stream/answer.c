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

/* Seconds that a model made of one frame needs, to learn what never rests. */
static const double SETTLING = 1;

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
    return share_of(grid, still) > 0.5f;
}

/* Whether the frame belongs. Reports outliers and new views as events. */
static FrameKind classify(Separator *s, const Alignment *alignment, const Input *input)
{
    const float covered = share_of(&s->grid, s->now.mask.tested_area);
    s->swamped = covered > SWAMP_AREA ? s->swamped + input->seconds : 0;
    if (!stage_on(s->stages, STAGE_OUTLIERS))
        return FRAME_NORMAL;
    if (s->swamped > SWAMP_TIME && !s->frozen &&
        (s->swamped > LONGEST_SWAMP || is_at_rest(&s->model, &s->grid))) {
        const double start = input->time - s->swamped;
        sdr_note_event(&s->events, SUNDER_EVENT_SCENE_CHANGE, start, start);
        return FRAME_NEW_VIEW;
    }
    return sdr_classify_frame(&s->outliers, &s->events, alignment, input->time, input->seconds,
                              covered);
}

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
        s->window.count = 0;
        sdr_origins_clear(&s->origins);
        s->updater.hurry = HURRY;
        sdr_separator_refresh(s);
    }
    if (!s->frozen)
        sdr_camera_settle(&s->camera, &s->grid);
    if (warp_moves(&s->camera.warp)) {
        sdr_warp_frame(&s->grid, &now->aligned, frame, &s->camera.warp, now->background.cells);
        frame = &now->aligned;
    }
    lap(&s->watch, STEP_ALIGN);
    return frame;
}

void sdr_answer(Separator *s, Input *input)
{
    s->clock += input->seconds;
    if (!s->started)
        start_over(s, &input->frame);
    const Alignment alignment = sdr_separator_align(s, &input->frame);
    input->kind = classify(s, &alignment, input);
    if (input->kind >= FRAME_FOREIGN) {
        if (input->kind == FRAME_NEW_VIEW && !s->frozen)
            start_over(s, &input->frame);
        sdr_separator_skip(s, &input->frame);
        return;
    }

    const bool normal = input->kind == FRAME_NORMAL, learn = normal && !s->frozen;
    const Frame *frame = follow_camera(s, input, &alignment);
    const float gain = s->model.light.gain[0],
                visible = sdr_visible_share(&s->outliers, &alignment);
    sdr_separate(s, frame, (Treatment){input->seconds, visible, .learn = learn});
    if (learn)
        sdr_consult_window(s, input->seconds);

    const bool relit =
        !normal || sdr_strangeness(s) > 1 || fabsf(s->model.light.gain[0] - gain) > SWITCHED;
    s->since_relit = relit ? 0 : s->since_relit + input->seconds;
    s->since_refresh += input->seconds;
    if (normal && (alignment.changed > CALM_SHARE || s->since_refresh >= REFRESH_INTERVAL)) {
        sdr_separator_refresh(s);
        lap(&s->watch, STEP_ALIGN);
    }
}
