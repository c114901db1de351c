#include "pipeline.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "cli/common/stop.h"
#include "cli/outputs/outputs.h"
#include "cli/outputs/progress.h"
#include "first_model.h"
#include "separation.h"
#include "video/clock.h"

#define IDLE_SECONDS 0.05 /* how soon the window answers a key while no frame comes */

enum {
    QUEUE_ITEMS = 4,        /* evens out key frames and window solves */
    CAMERA_QUEUE_ITEMS = 1, /* a camera's backlog waits in its source, which can drop it */
};

typedef struct Pipeline {
    Run *run;
    const Paths *paths;
    Source *source;
    bool live;
    FirstModel first;
    int replayed; /* frames of the opening that the reader has passed on */
    Separation separation;
    Outputs outputs;
    Progress progress;
    Outcome outcome;
    Slot *slots;
    int slot_count;
    Queue *spare, *decoded, *results;

    bool read_failed, write_failed;
    Error read_error, write_error;
} Pipeline;

static Item connection_event(const SourceInfo *info, EventType type)
{
    return (Item){.event = {type, info->time, .epoch = clock_wall(info->arrival) - info->time}};
}

/* Fills `item` with the next frame, in `slot`, or with news of the connection. */
static bool read_item(Pipeline *pipeline, Slot *slot, Item *item)
{
    const SourceInfo *info = source_info(pipeline->source);
    AVFrame *frame = slot->layers[LAYER_INPUT];
    slot->kept = pipeline->replayed < pipeline->first.count;
    if (slot->kept) {
        slot->pts = pipeline->first.pts[pipeline->replayed++];
        slot->time = video_seconds(source_format(pipeline->source), slot->pts);
        *item = (Item){.slot = slot};
        return true;
    }
    switch (source_read(pipeline->source, frame, &pipeline->read_error)) {
    case SOURCE_FRAME:
        slot->pts = frame->pts;
        slot->time = info->time;
        slot->arrival = info->arrival;
        *item = (Item){.slot = slot};
        return slot->time < pipeline->run->arguments->end;
    case SOURCE_LOST:
        message_note("%s; reconnecting", pipeline->read_error.text);
        *item = connection_event(info, EVENT_INPUT_LOST);
        return true;
    case SOURCE_BACK:
        message_note("%s: is back", info->address.name);
        *item = connection_event(info, EVENT_INPUT_BACK);
        return true;
    case SOURCE_ERROR: pipeline->read_failed = true; return false;
    case SOURCE_END: break;
    }
    return false;
}

static void *read_input(void *arg)
{
    Pipeline *pipeline = arg;
    Slot *slot = NULL;
    for (Item item; slot || queue_pop(pipeline->spare, &slot, QUEUE_FOREVER) == QUEUE_ITEM;) {
        if (!read_item(pipeline, slot, &item))
            break;
        if (item.slot && !slot->kept && slot->time < pipeline->run->arguments->start)
            source_forget_damage(pipeline->source); /* it is another range's */
        if (!queue_push(pipeline->decoded, &item))
            break;
        if (item.slot)
            slot = NULL;
    }
    queue_close(pipeline->decoded);
    return NULL;
}

static bool take_frame(Pipeline *pipeline, Slot *slot)
{
    if (!outputs_add_frame(&pipeline->outputs, slot, &pipeline->write_error))
        return false;
    viewer_show(&pipeline->run->viewer, slot);
    if (pipeline->live)
        stats_add_delay(&pipeline->run->stats, slot->delay);
    pipeline->outcome.frames++;
    pipeline->outcome.last = slot->time;
    progress_update(&pipeline->progress, &pipeline->outcome);
    return true;
}

static bool take_event(Pipeline *pipeline, Event *event)
{
    pipeline->outcome.events += event->type == EVENT_MOTION_START;
    if (event->type == EVENT_INPUT_LOST || event->type == EVENT_INPUT_BACK)
        viewer_notice(&pipeline->run->viewer, event->type == EVENT_INPUT_LOST ? "input lost" : "");
    return outputs_add_event(&pipeline->outputs, event, &pipeline->write_error);
}

/* After a failure it goes on taking items, so that the other stages can run out. */
static void write_results(Pipeline *pipeline)
{
    const double timeout = pipeline->run->viewer.preview ? IDLE_SECONDS : QUEUE_FOREVER;
    Item item;
    for (QueueStatus status;
         (status = queue_pop(pipeline->results, &item, timeout)) != QUEUE_CLOSED;) {
        if (status == QUEUE_EMPTY) {
            viewer_idle(&pipeline->run->viewer);
            continue;
        }
        if (!pipeline->write_failed &&
            !(item.slot ? take_frame(pipeline, item.slot) : take_event(pipeline, &item.event)))
            stop_requested = pipeline->write_failed = true;
        if (item.slot) {
            slot_clear(item.slot);
            queue_push(pipeline->spare, &item.slot);
        }
    }
}

static bool make_slots(Pipeline *pipeline)
{
    const int depth = source_info(pipeline->source)->camera ? CAMERA_QUEUE_ITEMS : QUEUE_ITEMS;
    /* Enough to fill both queues and every stage's hands, so that none waits for a slot. */
    const int count =
        depth + QUEUE_ITEMS + 2 + separation_backlog(&pipeline->run->arguments->settings);
    pipeline->slots = calloc((size_t)count, sizeof(Slot));
    pipeline->spare = queue_new(count, sizeof(Slot *));
    pipeline->decoded = queue_new(depth, sizeof(Item));
    pipeline->results = queue_new(QUEUE_ITEMS, sizeof(Item));
    bool ok = pipeline->slots && pipeline->spare && pipeline->decoded && pipeline->results;
    while (ok && pipeline->slot_count < count) {
        Slot *slot = &pipeline->slots[pipeline->slot_count++];
        for (Layer layer = 0; layer < LAYER_COUNT; layer++)
            ok &= (slot->layers[layer] = av_frame_alloc()) != NULL;
        queue_push(pipeline->spare, &slot);
    }
    return ok;
}

static void free_slots(Pipeline *pipeline)
{
    for (int i = 0; i < pipeline->slot_count; i++)
        for (Layer layer = 0; layer < LAYER_COUNT; layer++)
            av_frame_free(&pipeline->slots[i].layers[layer]);
    free(pipeline->slots);
    queue_free(&pipeline->spare);
    queue_free(&pipeline->decoded);
    queue_free(&pipeline->results);
}

static bool run_threads(Pipeline *pipeline)
{
    Run *run = pipeline->run;
    pipeline->separation = (Separation){
        .arguments = run->arguments,
        .paths = pipeline->paths,
        .format = source_format(pipeline->source),
        .model = &run->model,
        .controls = &run->controls,
        .wanted = pipeline->outputs.wanted,
        .live = pipeline->live,
        .primed = pipeline->first.count > 0,
        .in = pipeline->decoded,
        .out = pipeline->results,
        .spare = pipeline->spare,
    };
    pthread_t separation, reader;
    if (pthread_create(&separation, NULL, separation_run, &pipeline->separation) != 0)
        return false;
    const bool reading = pthread_create(&reader, NULL, read_input, pipeline) == 0;
    if (!reading)
        queue_close(pipeline->decoded);
    write_results(pipeline);
    pthread_join(separation, NULL);
    if (reading)
        pthread_join(reader, NULL);
    return reading;
}

static bool open_source(Pipeline *pipeline, int index, Error *error)
{
    const Arguments *arguments = pipeline->run->arguments;
    source_close(&pipeline->source);
    return source_open(&pipeline->source, arguments->inputs.items[index], &arguments->source,
                       error) &&
           source_skip_to(pipeline->source, fmax(arguments->start - arguments->warm_up, 0), error);
}

static bool open_input(Pipeline *pipeline, int index, Error *error)
{
    Run *run = pipeline->run;
    const Arguments *arguments = run->arguments;
    ModelStore *model = &run->model;
    if (!open_source(pipeline, index, error) ||
        !model_store_prepare(model, arguments, pipeline->paths, source_format(pipeline->source),
                             &run->stats, error))
        return false;
    const SourceInfo *info = source_info(pipeline->source);
    pipeline->live = arguments->live || info->camera;
    pipeline->progress.to = fmin(arguments->end, info->duration > 0 ? info->duration : INFINITY);
    if (!info->rewindable || pipeline->live || model->learned)
        return true;

    const bool may_keep = !(outputs_wanted(arguments) & layer_bit(LAYER_INPUT));
    if (!first_model_learn(&pipeline->first, model->sunder, pipeline->source, arguments, may_keep,
                           error) ||
        (!pipeline->first.count && !open_source(pipeline, index, error)))
        return false;
    const VideoFormat *format = source_format(pipeline->source);
    return (format->width == model->width && format->height == model->height) ||
           fail(error, "%s: changed while it was read", pipeline->paths->input.name);
}

static bool write_outputs(Pipeline *pipeline, Error *error)
{
    Run *run = pipeline->run;
    const bool ok = viewer_begin(&run->viewer, pipeline->source, error) &&
                    outputs_open(&pipeline->outputs, run->arguments, pipeline->paths,
                                 pipeline->source, &run->log, error) &&
                    ((make_slots(pipeline) && run_threads(pipeline)) || fail_memory(error)) &&
                    !pipeline->write_failed;
    Error later;
    const bool closed = outputs_close(&pipeline->outputs, ok ? error : &later);
    free_slots(pipeline);
    return ok && closed;
}

static InputStatus process(Pipeline *pipeline, int index)
{
    Outcome *outcome = &pipeline->outcome;
    if (!open_input(pipeline, index, &pipeline->read_error)) {
        outcome->stopped = stop_requested;
        outcome->error = outcome->stopped ? NULL : pipeline->read_error.text;
        return outcome->stopped ? INPUT_WHOLE : INPUT_UNREADABLE;
    }
    const bool written = write_outputs(pipeline, &pipeline->write_error);
    const SourceInfo *info = source_info(pipeline->source);
    const Separation *separation = &pipeline->separation;
    outcome->damaged = info->damaged;
    outcome->dropped = info->dropped;
    outcome->stopped = stop_requested;
    outcome->error = !written                ? pipeline->write_error.text
                     : separation->failed    ? separation->error.text
                     : pipeline->read_failed ? pipeline->read_error.text
                                             : NULL;
    if (outcome->error)
        return !written || separation->write_failed ? INPUT_UNWRITABLE : INPUT_UNREADABLE;
    if (!outcome->frames && !outcome->stopped)
        message_note("%s: no frame lies between --start and --end", info->address.name);
    /* A camera is always ended by hand, and in months some packet is always lost. */
    return outcome->damaged && !(info->camera && outcome->stopped) ? INPUT_DAMAGED : INPUT_WHOLE;
}

InputStatus pipeline_run(Run *run, int index, const Paths *paths)
{
    const Arguments *arguments = run->arguments;
    Pipeline pipeline = {
        .run = run,
        .paths = paths,
        .progress = {index, arguments->inputs.count, arguments->start, .started = clock_now()},
    };
    InputStatus status = process(&pipeline, index);
    source_close(&pipeline.source);
    first_model_free(&pipeline.first);

    const Outcome *outcome = &pipeline.outcome;
    run->stats.frames += outcome->frames;
    run->stats.dropped += outcome->dropped;
    if (outcome->error)
        message_error("%s", outcome->error);
    else
        progress_finish(&pipeline.progress, paths->input.name, outcome);
    Error error;
    if (!event_log_record(&run->log, &(Event){EVENT_INPUT_DONE, .outcome = outcome}, &error) &&
        status != INPUT_UNWRITABLE) {
        message_error("%s", error.text);
        status = INPUT_UNWRITABLE;
    }
    return status;
}
