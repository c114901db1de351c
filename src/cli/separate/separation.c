#include "separation.h"

#include "video/clock.h"

int separator_backlog(const SunderSettings *settings)
{
    return 1 + (settings->mode == SUNDER_MODE_WINDOW ? settings->window : 0);
}

static bool check(Separator *separator, SunderStatus status)
{
    return status >= 0 || fail(&separator->error, "%s: cannot separate it: %s",
                               separator->paths->input.name, sunder_status_text(status));
}

static bool render_background(Separator *separator, AVFrame *frame, const AVFrame *input)
{
    Sunder *sunder = separator->model->sunder;
    av_frame_unref(separator->still);
    if (!frame_pool_get(&separator->backgrounds, frame) ||
        (separator->paths->still && av_frame_ref(separator->still, frame) < 0))
        return fail_memory(&separator->error);
    const SunderPicture background = picture_of(frame), picture = picture_of(input);
    return check(separator, sunder_render_background(sunder, &background)) &&
           check(separator, sunder_sharpen_background(sunder, &background, &picture));
}

static bool render_mask(Separator *separator, AVFrame *frame)
{
    if (!frame_pool_get(&separator->masks, frame))
        return fail_memory(&separator->error);
    return check(separator,
                 sunder_render_mask(separator->model->sunder, frame->data[0], frame->linesize[0]));
}

/* Writes what outlasts the run: the model, and the background as a still. */
static bool save(Separator *separator)
{
    const Paths *paths = separator->paths;
    const char *model = paths->of[PATH_SAVE_MODEL];
    separator->write_failed =
        (*model && !model_save(separator->model, model, &separator->error)) ||
        (paths->still && !sink_write_still(paths->of[LAYER_BACKGROUND], separator->format,
                                           separator->still, &separator->error));
    return !separator->write_failed;
}

static void report(Separator *separator, const Event *event)
{
    Item item = {.event = *event};
    if (event->type == EVENT_MOTION_START)
        separator->motion_epoch = separator->epoch;
    /* Frames arrive unevenly, but a motion's two events must agree on when it began. */
    item.event.epoch = event->type == EVENT_MOTION_END ? separator->motion_epoch : separator->epoch;
    queue_push(separator->out, &item);
}

static bool finish_job(Separator *separator, const SunderResult *result)
{
    Job *job;
    if (queue_pop(separator->held, &job, 0) != QUEUE_ITEM)
        return check(separator, SUNDER_ERR_ARGUMENT);
    separator->model->learned = true;
    Event event;
    const bool begins = range_on_result(&separator->range, result, &event);
    /* In the warm-up too, since this learns the background's detail. */
    if ((separator->wanted & layer_bit(LAYER_BACKGROUND)) &&
        !render_background(separator, job->layers[LAYER_BACKGROUND], job->layers[LAYER_INPUT]))
        return false;
    if (!separator->range.entered) {
        job_clear(job);
        return queue_push(separator->spare, &job);
    }
    if ((separator->wanted & layer_bit(LAYER_MASK)) &&
        !render_mask(separator, job->layers[LAYER_MASK]))
        return false;
    job->box = result->box;
    job->rank = result->rank;
    job->delay = clock_now() - job->arrival;
    if (separator->live)
        separator->epoch = clock_wall(job->arrival) - job->time;
    const bool due = separator->live && job->time >= separator->next_save;
    if (due)
        separator->next_save = job->time + separator->arguments->save_every;
    queue_push(separator->out, &(Item){.job = job});
    if (begins)
        report(separator, &event);
    return !due || save(separator);
}

static bool collect(Separator *separator)
{
    Sunder *sunder = separator->model->sunder;
    for (;;) {
        const SunderResult *result;
        const SunderStatus status = sunder_receive(sunder, &result);
        if (!check(separator, status) || (status == SUNDER_OK && !finish_job(separator, result)))
            return false;
        Event event;
        for (const SunderEvent *found; sunder_next_event(sunder, &found) == SUNDER_OK;)
            if (range_on_event(&separator->range, found, &event))
                report(separator, &event);
        if (status != SUNDER_OK)
            return true;
    }
}

static bool obey_controls(Separator *separator)
{
    if (atomic_exchange(&separator->controls->relearn, false))
        sunder_relearn(separator->model->sunder);
    const double sensitivity = separator->controls->sensitivity;
    if (sensitivity == separator->sensitivity)
        return true;
    separator->sensitivity = sensitivity;
    return check(separator, sunder_set_sensitivity(separator->model->sunder, sensitivity));
}

static SunderStatus send_job(Separator *separator, const Job *job)
{
    Sunder *sunder = separator->model->sunder;
    if (separator->primed) {
        separator->primed = false;
        return SUNDER_OK;
    }
    const SunderPicture picture = picture_of(job->layers[LAYER_INPUT]);
    return job->kept ? sunder_replay(sunder) : sunder_send(sunder, &picture, job->time);
}

static bool take_frame(Separator *separator, Job *job)
{
    if (!obey_controls(separator) || !check(separator, send_job(separator, job)))
        return false;
    if (!(separator->wanted & layer_bit(LAYER_INPUT)))
        av_frame_unref(job->layers[LAYER_INPUT]);
    queue_push(separator->held, &job);
    return collect(separator);
}

static bool flush(Separator *separator)
{
    return check(separator, sunder_flush(separator->model->sunder)) && collect(separator);
}

static bool work(Separator *separator)
{
    for (Item item; queue_pop(separator->in, &item, QUEUE_FOREVER) == QUEUE_ITEM;) {
        if (item.job ? !take_frame(separator, item.job) : !flush(separator))
            return false;
        if (!item.job) /* the input is lost, or back */
            queue_push(separator->out, &item);
    }
    return flush(separator) && (!separator->range.entered || save(separator));
}

void *separator_run(void *arg)
{
    Separator *separator = arg;
    const Arguments *arguments = separator->arguments;
    const VideoFormat grey = video_format_as(separator->format, AV_PIX_FMT_GRAY8);
    separator->range.start = arguments->start;
    separator->sensitivity = arguments->settings.sensitivity;
    separator->next_save = arguments->start + arguments->save_every;
    separator->held = queue_new(separator_backlog(&arguments->settings), sizeof(Job *));
    separator->still = av_frame_alloc();
    const bool ready = separator->held && separator->still &&
                       frame_pool_init(&separator->masks, &grey) &&
                       frame_pool_init(&separator->backgrounds, separator->format);
    separator->failed = !(ready ? work(separator) : fail_memory(&separator->error));

    queue_close(separator->in);
    queue_close(separator->out);
    queue_free(&separator->held);
    av_frame_free(&separator->still);
    frame_pool_free(&separator->masks);
    frame_pool_free(&separator->backgrounds);
    return NULL;
}
