#include "pipeline.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "cli/common/stop.h"
#include "cli/outputs/outputs.h"
#include "cli/outputs/progress.h"
#include "cli/outputs/watchdog.h"
#include "reading.h"
#include "separation.h"
#include "video/clock.h"

#define IDLE_SECONDS 0.05 /* how soon the window answers a key while no frame comes */

/* Of kept packets: minutes of a camera's compressed stream, and otherwise 13 s of raw 1080p. */
#define CAMERA_HISTORY_BYTES ((size_t)192 << 20)
#define HISTORY_BYTES ((size_t)1 << 30)

enum {
    QUEUE_ITEMS = 4,       /* evens out key frames and window solves */
    LARGE_QUEUE_ITEMS = 2, /* of decoded frames that take megabytes each: */
    LARGE_PIXELS = 1 << 20,
    CAMERA_QUEUE_ITEMS = 1, /* a camera's backlog waits in its source, which can drop it */
};

typedef struct Pipeline {
    Run *run;
    const Paths *paths;
    Source *source;
    PacketHistory *history; /* or NULL */
    bool live;
    Borders borders;
    Reading reading;
    Separation separation;
    Outputs outputs;
    Progress progress;
    Outcome outcome;
    Slot *slots;
    int slot_count;
    Queue *spare, *decoded, *results, *answers;

    bool misfit, write_failed;
    Error open_error, write_error;
} Pipeline;

static void show_frame(Pipeline *pipeline, const Slot *slot)
{
    viewer_show(&pipeline->run->viewer, slot);
    if (pipeline->live)
        stats_add_delay(&pipeline->run->stats, slot->delay);
    pipeline->outcome.frames += 1 + slot->skipped;
    pipeline->outcome.skipped += slot->skipped;
    pipeline->outcome.last = slot->time;
    progress_update(&pipeline->progress, &pipeline->outcome);
}

static void show_event(Pipeline *pipeline, const Event *event)
{
    pipeline->outcome.events += event->type == EVENT_MOTION_START;
    event_count(&pipeline->outcome.counts, event);
    if (event->type == EVENT_INPUT_LOST || event->type == EVENT_INPUT_BACK)
        viewer_notice(&pipeline->run->viewer, event->type == EVENT_INPUT_LOST ? "input lost" : "");
}

static void take_item(Pipeline *pipeline, Item *item)
{
    if (!outputs_add(&pipeline->outputs, item, &pipeline->write_error))
        stop_requested = pipeline->write_failed = true;
    else if (item->kind == ITEM_FRAME)
        show_frame(pipeline, item->slot);
    else if (item->kind == ITEM_EVENT)
        show_event(pipeline, &item->event);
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
        if (!pipeline->write_failed)
            take_item(pipeline, &item);
        item_release(&item);
        if (item.slot) {
            slot_clear(item.slot);
            queue_push(pipeline->spare, &item.slot);
        }
    }
}

static bool make_slots(Pipeline *pipeline)
{
    const VideoFormat *format = source_format(pipeline->source);
    const int depth = source_info(pipeline->source)->camera           ? CAMERA_QUEUE_ITEMS
                      : format->width * format->height > LARGE_PIXELS ? LARGE_QUEUE_ITEMS
                                                                      : QUEUE_ITEMS;
    /* Enough to fill both queues and every stage's hands, so that none waits for a slot. */
    const int count =
        depth + QUEUE_ITEMS + 2 + separation_backlog(&pipeline->run->arguments->settings);
    pipeline->slots = calloc((size_t)count, sizeof(Slot));
    pipeline->spare = queue_new(count, sizeof(Slot *));
    pipeline->decoded = queue_new(depth, sizeof(Item));
    pipeline->results = queue_new(QUEUE_ITEMS, sizeof(Item));
    pipeline->answers = queue_new(1, sizeof(bool));
    bool ok = pipeline->slots && pipeline->spare && pipeline->decoded && pipeline->results &&
              pipeline->answers;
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
    for (int i = 0; i < pipeline->slot_count; i++) {
        av_buffer_unref(&pipeline->slots[i].tracks);
        for (Layer layer = 0; layer < LAYER_COUNT; layer++)
            av_frame_free(&pipeline->slots[i].layers[layer]);
    }
    free(pipeline->slots);
    queue_free(&pipeline->spare);
    queue_free(&pipeline->decoded);
    queue_free(&pipeline->results);
    queue_free(&pipeline->answers);
}

static bool run_threads(Pipeline *pipeline)
{
    Run *run = pipeline->run;
    const SourceInfo *info = source_info(pipeline->source);
    pipeline->separation = (Separation){
        .arguments = run->arguments,
        .paths = pipeline->paths,
        .format = source_format(pipeline->source),
        .model = &run->model,
        .controls = &run->controls,
        .wanted = pipeline->outputs.wanted,
        .reporting = *run->report.path,
        .watched = run->site ? run->site->pictures : NULL,
        .live = pipeline->live,
        .camera = info->camera,
        .samples = {.input = info->rewindable && !pipeline->live ? &info->address : NULL,
                    .settings = &run->arguments->source,
                    .format = source_format(pipeline->source),
                    .end = info->duration > 0 ? info->duration : INFINITY},
        .in = pipeline->decoded,
        .out = pipeline->results,
        .spare = pipeline->spare,
        .answers = pipeline->answers,
    };
    pipeline->reading = (Reading){
        .arguments = run->arguments,
        .source = pipeline->source,
        .spare = pipeline->spare,
        .out = pipeline->decoded,
        .answers = pipeline->answers,
        .warned = &run->warned,
    };
    pthread_t separation, reader;
    if (pthread_create(&separation, NULL, separation_run, &pipeline->separation) != 0)
        return false;
    const bool reading = pthread_create(&reader, NULL, reading_run, &pipeline->reading) == 0;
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
    SourceSettings settings = arguments->source;
    settings.history = pipeline->history;
    if (watchdog_limit() > 0) /* only frames feed it */
        settings.quick_gap = fmin(settings.quick_gap, watchdog_limit() / 2);
    settings.coarse_glances = !arguments->settings.scale && !pipeline->paths->still;
    settings.hardware = &pipeline->run->hardware;
    return source_open(&pipeline->source, arguments->inputs.items[index], &settings, error) &&
           source_skip_to(pipeline->source, fmax(arguments->start - arguments->warm_up, 0), error);
}

/* Whether its frames come as they are filmed, or may. */
static bool is_stream(const Pipeline *pipeline)
{
    return pipeline->live || pipeline->paths->input.kind == ADDRESS_PIPE;
}

static bool open_input(Pipeline *pipeline, int index, Error *error)
{
    Run *run = pipeline->run;
    const Arguments *arguments = run->arguments;
    if (outputs_want_history(arguments) && !(pipeline->history = packet_history_new()))
        return fail_memory(error);
    if (!open_source(pipeline, index, error))
        return false;
    const SourceInfo *info = source_info(pipeline->source);
    if (*info->remark)
        message_note("%s: %s", info->address.name, info->remark);
    pipeline->live = arguments->live || info->camera;
    pipeline->progress.to = fmin(arguments->end, info->duration > 0 ? info->duration : INFINITY);
    if (pipeline->history) {
        packet_history_set_limit(pipeline->history,
                                 info->camera && !info->raw ? CAMERA_HISTORY_BYTES : HISTORY_BYTES);
        packet_history_forget(pipeline->history, arguments->start);
    }
    const Footage footage = {pipeline->paths, source_format(pipeline->source), &pipeline->borders,
                             pipeline->live, is_stream(pipeline)};
    pipeline->misfit = !borders_place(&pipeline->borders, &arguments->zones, &arguments->lines,
                                      pipeline->paths->input.name, footage.format, error);
    return !pipeline->misfit &&
           model_store_prepare(&run->model, arguments, &footage, &run->stats, error);
}

/* Without `readable`, only those that will report as much. */
static bool open_outputs(Pipeline *pipeline, bool readable, Error *error)
{
    Run *run = pipeline->run;
    OutputContext *context = &pipeline->outputs.context;
    *context = (OutputContext){run->arguments,
                               pipeline->paths,
                               .sink = run->arguments->sink,
                               .history = pipeline->history,
                               .log = &run->log,
                               .mqtt = run->mqtt,
                               .report = *run->report.path ? &run->report : NULL,
                               .site = run->site};
    if (readable) {
        const SourceInfo *info = source_info(pipeline->source);
        context->format = source_format(pipeline->source);
        context->borders = &pipeline->borders;
        context->camera = info->camera;
        context->live = pipeline->live;
        context->sink.live = is_stream(pipeline);
        context->sink.duration = info->duration;
    }
    return outputs_open(&pipeline->outputs, error);
}

static bool write_outputs(Pipeline *pipeline, Error *error)
{
    const bool ok =
        open_outputs(pipeline, true, error) &&
        viewer_begin(&pipeline->run->viewer, pipeline->source, &pipeline->borders, error) &&
        ((make_slots(pipeline) && run_threads(pipeline)) || fail_memory(error)) &&
        !pipeline->write_failed;
    Error later;
    const bool finished = outputs_finish(&pipeline->outputs, ok ? error : &later);
    free_slots(pipeline);
    return ok && finished;
}

static InputStatus process(Pipeline *pipeline, int index)
{
    Outcome *outcome = &pipeline->outcome;
    if (!open_input(pipeline, index, &pipeline->open_error)) {
        open_outputs(pipeline, false, &pipeline->write_error); /* these have nothing to open */
        outcome->stopped = stop_requested;
        outcome->error = outcome->stopped ? NULL : pipeline->open_error.text;
        return outcome->stopped ? INPUT_WHOLE : pipeline->misfit ? INPUT_MISFIT : INPUT_UNREADABLE;
    }
    const bool written = write_outputs(pipeline, &pipeline->write_error);
    const SourceInfo *info = source_info(pipeline->source);
    const Separation *separation = &pipeline->separation;
    outcome->damaged = info->damaged;
    outcome->dropped = info->dropped;
    outcome->stopped = stop_requested;
    outcome->error = !written                   ? pipeline->write_error.text
                     : separation->failed       ? separation->error.text
                     : pipeline->reading.failed ? pipeline->reading.error.text
                                                : NULL;
    if (outcome->error)
        return written ? INPUT_UNREADABLE : INPUT_UNWRITABLE;
    if (!outcome->frames && !outcome->stopped)
        message_note("%s: no frame lies between --start and --end", info->address.name);
    /* A camera is always ended by hand, and in months some packet is always lost. */
    return outcome->damaged && !(info->camera && outcome->stopped) ? INPUT_DAMAGED : INPUT_WHOLE;
}

static bool report_end(Pipeline *pipeline, Error *error)
{
    const Outcome *outcome = &pipeline->outcome;
    if (outcome->error)
        message_error("%s", outcome->error);
    else
        progress_finish(&pipeline->progress, pipeline->paths->input.name, outcome);
    Item done = {ITEM_EVENT, .event = {EVENT_INPUT_DONE, .outcome = outcome}};
    const bool added = outputs_add(&pipeline->outputs, &done, error);
    return outputs_close(&pipeline->outputs, error) && added;
}

InputStatus pipeline_run(Run *run, int index, const Paths *paths)
{
    const Arguments *arguments = run->arguments;
    Pipeline pipeline = {
        .run = run,
        .paths = paths,
        .progress = {index, arguments->inputs.count, arguments->start, .started = clock_now()},
    };
    if (arguments->tracking)
        pipeline.outcome.counts =
            (Counts){&arguments->zones.names, .line_names = &arguments->lines.names};
    InputStatus status = process(&pipeline, index);
    Error error;
    if (!report_end(&pipeline, &error) && status != INPUT_UNWRITABLE) {
        message_error("%s", error.text);
        status = INPUT_UNWRITABLE;
    }
    borders_free(&pipeline.borders);
    source_close(&pipeline.source);
    packet_history_free(&pipeline.history);
    run->stats.frames += pipeline.outcome.frames;
    run->stats.dropped += pipeline.outcome.dropped;
    run->missed |= pipeline.outputs.missed;
    return status;
}
