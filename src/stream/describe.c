#include "stream/describe.h"

#include "stream/objects/drops.h"
#include "stream/render.h"

static SunderBox in_pixels(const Canvas *canvas, Rect box)
{
    const int side = 2 * canvas->scale;
    const int x = iclamp((int)box.left * side, 0, canvas->width - 1),
              y = iclamp((int)box.top * side, 0, canvas->height - 1);
    return (SunderBox){x, y, iclamp((int)box.right * side, x + 1, canvas->width) - x,
                       iclamp((int)box.bottom * side, y + 1, canvas->height) - y};
}

/* Cells at the picture's edge may stand for fewer pixels. */
static int64_t pixels_of(const Canvas *canvas, int cells, Rect around)
{
    const SunderBox box = in_pixels(canvas, around);
    return imin(cells * 4 * canvas->scale * canvas->scale, box.width * box.height);
}

static Verdict follow_things(Sunder *sunder, const Sight *sight)
{
    Separator *s = &sunder->separator;
    if (s->relocated) {
        sdr_tracker_clear(&sunder->tracker);
        sdr_recent_clear(&sunder->behaviour.recent);
    }
    sdr_track(&sunder->tracker, sight);
    Verdict verdict = {.undecided =
                           fmax(sunder->result.undecided, sight->time - SUNDER_MAX_UNDECIDED)};
    if (sunder->input.kind == FRAME_NORMAL) {
        if (s->recalled) /* what is there now has come since */
            sdr_recent_add(&sunder->behaviour.recent, &s->now.background.cells[0], 0);
        s->relocated = s->recalled = false;
        verdict = sdr_judge(&sunder->behaviour, &sunder->tracker, sight, &s->now.fitted,
                            &s->camera.warp, s->motion.unsure > 0);
    }
    sdr_identify(&sunder->tracker, sight);
    return verdict;
}

void sdr_describe(Sunder *sunder)
{
    Separator *s = &sunder->separator;
    const Canvas *canvas = &sunder->canvas;
    const Input *input = &sunder->input;
    SunderResult *result = &sunder->result;
    const int64_t frames = sunder->frames ? sunder->frames - result->index : 1;
    Sight sight = {.frame = &input->frame,
                   .step = s->now.step,
                   .time = input->time,
                   .seconds = input->seconds,
                   .interval = input->seconds / (float)frames};
    sdr_show_mask(&sight, canvas, &s->grid, &s->now.mask, &s->camera.warp, &s->scratch);
    sdr_lap(&s->watch, STEP_BLOBS);

    const Verdict verdict = follow_things(sunder, &sight);
    if (stage_on(s->stages, STAGE_DROPS) &&
        sdr_wipe_drops(&s->now.mask, &s->now.fitted, &sunder->behaviour.shower, &sunder->tracker,
                       &s->camera.warp))
        sdr_show_mask(&sight, canvas, &s->grid, &s->now.mask, &s->camera.warp, &s->scratch);
    *result = (SunderResult){.index = sunder->frames++,
                             .time = input->time,
                             .rank = 1 + sdr_directions_in_use(&s->model),
                             .undecided = fmin(verdict.undecided, input->time)};
    for (const Blob *blob = sight.blobs->list; blob < sight.blobs->list + sight.blobs->count;
         blob++)
        result->area += pixels_of(canvas, blob->area, rect_of(blob));
    Moving moving = {0};
    if (verdict.area) {
        result->box = in_pixels(canvas, verdict.box);
        moving =
            (Moving){in_pixels(canvas, verdict.extent),
                     pixels_of(canvas, verdict.area, verdict.box), verdict.since, verdict.lasted};
    }
    sdr_motion_frame(&s->motion, &s->events, input->time, moving);
    s->motion.unsure -= input->seconds;
    sunder->moved |= verdict.area > 0;
    if (sunder->backlog)
        sdr_backlog_add(sunder->backlog, &s->events, &sunder->tracker, result->index);
    sdr_lap(&s->watch, STEP_TRACKS);
}

void sdr_describe_break(Sunder *sunder)
{
    Separator *s = &sunder->separator;
    sdr_outliers_flush(&s->outliers, &s->events);
    sdr_motion_flush(&s->motion, &s->events);
    sdr_tracker_clear(&sunder->tracker);
    if (sunder->backlog)
        sdr_backlog_flush(sunder->backlog, &s->events);
    sunder->flushed = false;
}
