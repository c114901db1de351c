#include "worker.h"

#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/common/stop.h"
#include "video/clock.h"
#include "video/file.h"
#include "video/queue.h"

#define FIRST_RETRY_SECONDS 0.5 /* doubles with every failure */
#define LAST_RETRY_SECONDS 10.0
#define STALL_SECONDS 3.0           /* in one item */
#define PATIENT_STALL_SECONDS 300.0 /* one item may start a minute of pre-roll */
#define POLL_SECONDS 0.005
#define PICTURE_BYTES 48e6 /* that may wait for one output: 0.6 s of 1080p */

enum {
    MIN_PICTURES = 4,
    MAX_PICTURES = 128,
    CAMERA_FRAMES = 4096,   /* without pictures, so they cost next to nothing */
    RECORDING_FRAMES = 256, /* bounds the packets that pile up behind a quick input */
    EVENTS = 4096,
    CHECKPOINTS = 2,
    PATIENT_NICENESS = 10, /* a tenth of the share of the threads that detect */
};

/* An item with everything that it points to. */
typedef struct Parcel {
    Item item;
    Slot slot;
    char clip[];
} Parcel;

struct Worker {
    const OutputType *type;
    Output *output;
    const char *name;
    unsigned pictures; /* the layers that it reads */
    int frame_limit;
    Queue *queue; /* of Parcel * */
    pthread_t thread;

    atomic_bool closing, give_up, done;
    atomic_bool failing;       /* its latest try failed */
    atomic_bool fatal;         /* `error` is final, and ends the run */
    _Atomic double busy_since; /* clock_now(); infinite between items */
    atomic_llong lost;         /* items that failures cost */

    /* The poster's own. */
    int64_t left_out; /* items, since it was behind */
    bool stalled;

    /* The thread's own, until it is done or fatal. */
    Error error;
    double pause, retry_at;
};

static void free_parcel(Parcel *parcel)
{
    if (!parcel)
        return;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        av_frame_free(&parcel->slot.layers[layer]);
    av_buffer_unref(&parcel->slot.tracks);
    item_release(&parcel->item);
    free(parcel);
}

static bool clone_layers(Slot *copy, const Slot *slot, unsigned layers)
{
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if ((layers & slot->wanted & layer_bit(layer)) &&
            !(copy->layers[layer] = av_frame_clone(slot->layers[layer])))
            return false;
    return true;
}

static Parcel *pack(const Worker *worker, const Item *item)
{
    const char *clip = item->event.clip;
    Parcel *parcel = calloc(1, sizeof *parcel + (clip ? strlen(clip) + 1 : 0));
    if (!parcel)
        return NULL;
    Item *copy = &parcel->item;
    *copy = (Item){item->kind, .event = item->event, .last = item->last};
    if (clip)
        copy->event.clip = memcpy(parcel->clip, clip, strlen(clip) + 1);
    if (item->slot) {
        copy->slot = &parcel->slot;
        parcel->slot = *item->slot;
        memset(parcel->slot.layers, 0, sizeof parcel->slot.layers);
        parcel->slot.tracks = NULL;
    }
    if ((!item->slot || clone_layers(&parcel->slot, item->slot, worker->pictures)) &&
        (!item->slot || !item->slot->tracks ||
         (parcel->slot.tracks = av_buffer_ref(item->slot->tracks))) &&
        (!item->tracks || (copy->tracks = av_buffer_ref(item->tracks))) &&
        (!item->model || (copy->model = av_buffer_ref(item->model))) &&
        (!item->background || (copy->background = av_frame_clone(item->background))))
        return parcel;
    free_parcel(parcel);
    return NULL;
}

/* Whoever read it has gone for good, and expects that to end the program, as `head` does. */
static bool lost_standard_output(const Worker *worker)
{
    const char *path = worker->output->path;
    struct pollfd state = {.fd = STDOUT_FILENO};
    return (!*path || !strcmp(path, "-")) && poll(&state, 1, 0) > 0;
}

static void note_failure(Worker *worker, const Error *error)
{
    const bool news = !worker->failing || strcmp(error->text, worker->error.text) != 0;
    worker->error = *error;
    worker->pause =
        worker->failing ? fmin(2 * worker->pause, LAST_RETRY_SECONDS) : FIRST_RETRY_SECONDS;
    worker->retry_at = clock_now() + worker->pause;
    worker->failing = true;
    if (!worker->output->context->live || lost_standard_output(worker) || worker->give_up)
        worker->fatal = true;
    else if (news && !worker->closing)
        message_error("%s; trying again", error->text);
}

static bool try_item(Worker *worker, const Item *item)
{
    Error error;
    worker->busy_since = clock_now();
    const bool ok = worker->type->add(worker->output, item, &error);
    worker->busy_since = INFINITY;
    if (!ok)
        note_failure(worker, &error);
    else if (atomic_exchange(&worker->failing, false))
        message_note("%s: can be written again", worker->name);
    return ok;
}

static void deliver(Worker *worker, const Item *item)
{
    const bool picture = item->kind == ITEM_FRAME && worker->pictures;
    while (!worker->fatal) {
        const bool closing = worker->closing;
        if (worker->failing && item->kind == ITEM_CHECKPOINT && queue_length(worker->queue))
            return;
        const bool due =
            !worker->failing || clock_now() >= worker->retry_at || (closing && !picture);
        if (due && try_item(worker, item))
            return;
        if (picture)
            break;
        if (closing)
            worker->fatal = true;
        else
            clock_sleep(FIRST_RETRY_SECONDS / 10);
    }
    worker->lost += picture || (item->kind & (ITEM_EVENT | ITEM_TRACKS));
}

static void *run(void *arg)
{
    Worker *worker = arg;
    file_limit_waits(&worker->give_up);
    if (worker->type->pace == PACE_PATIENT) /* on Linux, of this thread and those that it starts */
        setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + PATIENT_NICENESS);
    for (Parcel *parcel; queue_pop(worker->queue, &parcel, QUEUE_FOREVER) == QUEUE_ITEM;) {
        deliver(worker, &parcel->item);
        free_parcel(parcel);
    }
    Error error;
    worker->busy_since = clock_now();
    if (worker->type->close && !worker->type->close(worker->output, &error) && !worker->fatal) {
        worker->error = error;
        worker->failing = true;
    }
    worker->done = true;
    return NULL;
}

Worker *worker_start(const OutputType *type, Output *output)
{
    const OutputContext *context = output->context;
    Worker *worker = calloc(1, sizeof *worker);
    if (!worker)
        return NULL;
    worker->type = type;
    worker->output = output;
    worker->name = file_output_name(*output->path ? output->path : "-");
    worker->pictures = output_layers(type, output);
    const double picture_bytes = 1.5 * context->format->width * context->format->height;
    worker->frame_limit =
        worker->pictures  ? (int)av_clipd(PICTURE_BYTES / picture_bytes, MIN_PICTURES, MAX_PICTURES)
        : context->camera ? CAMERA_FRAMES
                          : RECORDING_FRAMES;
    worker->busy_since = INFINITY;
    worker->queue = queue_new(worker->frame_limit + EVENTS + 1, sizeof(Parcel *));
    if (worker->queue && pthread_create(&worker->thread, NULL, run, worker) == 0)
        return worker;
    queue_free(&worker->queue);
    free(worker);
    return NULL;
}

static bool is_stalled(const Worker *worker)
{
    return clock_now() - worker->busy_since >
           (worker->type->pace == PACE_PATIENT ? PATIENT_STALL_SECONDS : STALL_SECONDS);
}

void worker_watch(Worker *worker)
{
    const bool stalled = is_stalled(worker);
    if (stalled && !worker->stalled && worker->output->context->camera)
        message_error("%s: is stalled; going on without waiting for it", worker->name);
    else if (!stalled && worker->stalled && worker->output->context->camera)
        message_note("%s: moves again", worker->name);
    worker->stalled = stalled;
}

static bool has_room(Worker *worker, const Item *item)
{
    const bool last = item->last || item->event.outcome;
    const int limit = item->kind == ITEM_FRAME ? worker->frame_limit
                      : item->kind == ITEM_CHECKPOINT && !last
                          ? CHECKPOINTS
                          : worker->frame_limit + EVENTS + last;
    return queue_length(worker->queue) < limit;
}

bool worker_post(Worker *worker, const Item *item, Error *error)
{
    const bool may_wait = !worker->output->context->camera;
    while (may_wait && !has_room(worker, item) && !worker->failing &&
           !(stop_requested && is_stalled(worker)))
        clock_sleep(POLL_SECONDS);
    if (worker->fatal) {
        *error = worker->error;
        return false;
    }
    Parcel *parcel = has_room(worker, item) ? pack(worker, item) : NULL;
    if (parcel)
        return queue_push(worker->queue, &parcel);
    if (item->kind & (ITEM_EVENT | ITEM_TRACKS))
        worker->lost++;
    else if (item->kind == ITEM_FRAME && worker->pictures && !worker->left_out++)
        message_note("%s: cannot keep up, so it misses frames", worker->name);
    return true;
}

bool worker_stop(Worker **handle, bool *missed, Error *error)
{
    Worker *worker = *handle;
    worker->closing = true;
    queue_close(worker->queue);
    while (!worker->done) {
        if (is_stalled(worker) && (worker->output->context->camera || stop_requested))
            worker->give_up = true;
        clock_sleep(POLL_SECONDS);
    }
    pthread_join(worker->thread, NULL);

    const int64_t count = worker->lost + worker->left_out;
    if (count && worker->output->context->live && !lost_standard_output(worker))
        message_error("%s: missed %" PRId64 " %s%s", worker->name, count,
                      worker->type->takes == ITEM_TRACKS || worker->pictures ? "frame" : "event",
                      plural(count));
    *missed |= worker->lost > 0;
    const bool ok = !worker->failing;
    if (!ok)
        *error = worker->error;
    queue_free(&worker->queue);
    free(worker);
    *handle = NULL;
    return ok;
}
