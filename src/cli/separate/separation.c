#include "separation.h"

#include "sunder/glance.h"
#include "video/clock.h"

#define VIEW_SECONDS 1.0 /* the longest that viewers get nothing because the detector is behind */

int separation_backlog(const SunderSettings *settings)
{
    return 1 + (settings->mode == SUNDER_MODE_WINDOW ? settings->window : 0);
}

static bool check(Separation *separation, SunderStatus status)
{
    return status >= 0 || fail(&separation->error, "%s: cannot separate it: %s",
                               separation->paths->input.name, sunder_status_text(status));
}

static bool render_background(Separation *separation, AVFrame *frame, const AVFrame *input)
{
    Sunder *sunder = separation->model->sunder;
    av_frame_unref(separation->still);
    if (!frame_pool_get(&separation->backgrounds, frame) ||
        (separation->paths->still && av_frame_ref(separation->still, frame) < 0))
        return fail_memory(&separation->error);
    const SunderPicture background = picture_of(frame), picture = picture_of(input);
    return check(separation, sunder_render_background(sunder, &background)) &&
           check(separation, sunder_sharpen_background(sunder, &background, &picture));
}

static bool render_mask(Separation *separation, AVFrame *frame)
{
    if (!frame_pool_get(&separation->masks, frame))
        return fail_memory(&separation->error);
    return check(separation,
                 sunder_render_mask(separation->model->sunder, frame->data[0], frame->linesize[0]));
}

/* Hands on what outlasts the run: the model, and the background as a still. */
static bool checkpoint(Separation *separation, bool last)
{
    const Paths *paths = separation->paths;
    Item item = {ITEM_CHECKPOINT, .last = last};
    SunderStatus status = SUNDER_OK;
    if (*paths->of[PATH_SAVE_MODEL])
        status = model_store_serialize(separation->model, &item.model);
    if (paths->still && !(item.background = av_frame_clone(separation->still)))
        status = SUNDER_ERR_MEMORY;
    if (status < 0 || !queue_push(separation->out, &item))
        item_release(&item);
    return check(separation, status);
}

static void report(Separation *separation, const Event *event)
{
    Item item = {ITEM_EVENT, .event = *event};
    if (event->type == EVENT_MOTION_START)
        separation->motion_epoch = separation->epoch;
    /* Frames arrive unevenly, but a motion's two events must agree on when it began. */
    item.event.epoch =
        event->type == EVENT_MOTION_END ? separation->motion_epoch : separation->epoch;
    queue_push(separation->out, &item);
}

static void report_object(void *user, const Event *event)
{
    Separation *separation = user;
    queue_push(separation->out, &(Item){ITEM_EVENT, .event = *event});
}

static bool attach_tracks(Separation *separation, Slot *slot)
{
    const SunderTracks *current;
    separation->roster.epoch = separation->epoch;
    return check(separation, sunder_current_tracks(separation->model->sunder, &current)) &&
           (roster_on_result(&separation->roster, current, &slot->tracks) ||
            fail_memory(&separation->error));
}

/* Viewers yield to a camera's next frame, if that is waiting already. */
static unsigned layers_watched(Separation *separation)
{
    const double now = clock_now();
    if (separation->camera && queue_length(separation->in) && now < separation->next_view)
        return 0;
    separation->next_view = now + VIEW_SECONDS;
    return pictures_wanted(separation->watched);
}

static unsigned layers_of(Separation *separation, const SunderResult *result)
{
    unsigned layers = separation->wanted;
    if (separation->reporting && separation->range.entered)
        layers |= report_layers(&separation->schedule, result);
    if (separation->watched)
        layers |= layers_watched(separation);
    return layers_needed(layers);
}

static bool finish_slot(Separation *separation, const SunderResult *result)
{
    Slot *slot;
    if (queue_pop(separation->held, &slot, 0) != QUEUE_ITEM)
        return check(separation, SUNDER_ERR_ARGUMENT);
    separation->model->learned = true;
    Event event;
    const bool begins = range_on_result(&separation->range, result, &event);
    slot->wanted = layers_of(separation, result);
    /* In the warm-up too, since this learns the background's detail. */
    if ((slot->wanted & layer_bit(LAYER_BACKGROUND)) &&
        !render_background(separation, slot->layers[LAYER_BACKGROUND], slot->layers[LAYER_INPUT]))
        return false;
    if (!separation->range.entered) {
        slot_clear(slot);
        return queue_push(separation->spare, &slot);
    }
    if ((slot->wanted & layer_bit(LAYER_MASK)) &&
        !render_mask(separation, slot->layers[LAYER_MASK]))
        return false;
    slot->box = result->box;
    slot->undecided = result->undecided;
    slot->area = result->area;
    slot->rank = result->rank;
    slot->delay = clock_now() - slot->arrival;
    if (separation->live)
        separation->epoch = clock_wall(slot->arrival) - slot->time;
    slot->epoch = separation->epoch;
    if (separation->arguments->following && !attach_tracks(separation, slot))
        return false;
    const bool due = separation->live && slot->time >= separation->next_save;
    if (due)
        separation->next_save = slot->time + separation->arguments->save_every;
    queue_push(separation->out, &(Item){ITEM_FRAME, .slot = slot});
    if (begins)
        report(separation, &event);
    return !due || checkpoint(separation, false);
}

static bool collect_tracks(Separation *separation)
{
    const SunderTracks *final;
    while (sunder_next_tracks(separation->model->sunder, &final) == SUNDER_OK) {
        Item item = {.kind = ITEM_TRACKS};
        if (!roster_on_tracks(&separation->roster, final, &item.tracks))
            return fail_memory(&separation->error);
        if (item.tracks && !queue_push(separation->out, &item))
            item_release(&item);
    }
    return true;
}

static bool collect_events(Separation *separation)
{
    const SunderEvent *found;
    while (sunder_next_event(separation->model->sunder, &found) == SUNDER_OK) {
        Event event;
        if (range_on_event(&separation->range, found, &event))
            report(separation, &event);
        if (!roster_on_event(&separation->roster, found))
            return fail_memory(&separation->error);
    }
    roster_catch_up(&separation->roster);
    return true;
}

static bool collect(Separation *separation)
{
    Sunder *sunder = separation->model->sunder;
    for (;;) {
        const SunderResult *result;
        const SunderStatus status = sunder_receive(sunder, &result);
        if (!check(separation, status) || (status == SUNDER_OK && !finish_slot(separation, result)))
            return false;
        if (!collect_tracks(separation) || !collect_events(separation))
            return false;
        if (status != SUNDER_OK)
            return true;
    }
}

static bool obey_controls(Separation *separation)
{
    if (atomic_exchange(&separation->controls->relearn, false))
        sunder_relearn(separation->model->sunder);
    const double sensitivity = separation->controls->sensitivity;
    if (sensitivity == separation->sensitivity)
        return true;
    separation->sensitivity = sensitivity;
    return check(separation, sunder_set_sensitivity(separation->model->sunder, sensitivity));
}

static SunderStatus send_slot(Separation *separation, const Slot *slot)
{
    Sunder *sunder = separation->model->sunder;
    const SunderPicture picture = picture_of(slot->layers[LAYER_INPUT]);
    SunderStatus status = slot->skipped ? sunder_skip(sunder, slot->skipped) : SUNDER_OK;
    if (status >= 0)
        status = samples_supply(&separation->samples, sunder, slot->time);
    return status < 0 ? status : sunder_send(sunder, &picture, slot->time);
}

static bool take_frame(Separation *separation, Slot *slot)
{
    if (!obey_controls(separation) || !check(separation, send_slot(separation, slot)))
        return false;
    if (!(separation->wanted & layer_bit(LAYER_INPUT)))
        av_frame_unref(slot->layers[LAYER_INPUT]);
    queue_push(separation->held, &slot);
    return collect(separation);
}

static bool answer_glance(Separation *separation, const Slot *slot)
{
    const SunderPicture picture = picture_of(slot->layers[LAYER_INPUT]);
    const SunderGlance *glance;
    return check(separation,
                 sunder_glance(separation->model->sunder, &picture, slot->time, &glance)) &&
           queue_push(separation->answers, &(bool){glance->calm});
}

static bool flush(Separation *separation)
{
    return check(separation, sunder_flush(separation->model->sunder)) && collect(separation);
}

static bool work(Separation *separation)
{
    for (Item item; queue_pop(separation->in, &item, QUEUE_FOREVER) == QUEUE_ITEM;) {
        if (!(item.kind == ITEM_GLANCE ? answer_glance(separation, item.slot)
              : item.slot              ? take_frame(separation, item.slot)
                                       : flush(separation)))
            return false;
        if (!item.slot) /* the input is lost, or back */
            queue_push(separation->out, &item);
    }
    return flush(separation) && (!separation->range.entered || checkpoint(separation, true));
}

void *separation_run(void *arg)
{
    Separation *separation = arg;
    const Arguments *arguments = separation->arguments;
    const VideoFormat grey = video_format_as(separation->format, AV_PIX_FMT_GRAY8);
    separation->range.start = arguments->start;
    separation->roster = (Roster){arguments, report_object, .user = separation};
    separation->sensitivity = arguments->settings.sensitivity;
    separation->next_save = arguments->start + arguments->save_every;
    separation->held = queue_new(separation_backlog(&arguments->settings), sizeof(Slot *));
    separation->still = av_frame_alloc();
    const bool ready = separation->held && separation->still &&
                       frame_pool_init(&separation->masks, &grey) &&
                       frame_pool_init(&separation->backgrounds, separation->format);
    separation->failed = !(ready ? work(separation) : fail_memory(&separation->error));

    queue_close(separation->in);
    queue_close(separation->out);
    queue_close(separation->answers);
    samples_close(&separation->samples);
    roster_free(&separation->roster);
    queue_free(&separation->held);
    av_frame_free(&separation->still);
    frame_pool_free(&separation->masks);
    frame_pool_free(&separation->backgrounds);
    return NULL;
}
