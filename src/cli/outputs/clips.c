#include "clips.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "retention.h"
#include "video/file_path.h"
#include "video/write/excerpt.h"

#define SLACK_SECONDS 1e-6 /* for rounding in sums of times */
/* Motion that is no event yet may still become one, dated back to its start: unless it pauses for
 * longer than the first, or has flickered for the second on top of --min-length. */
#define UNDECIDED_PAUSE_SECONDS 0.5
#define UNDECIDED_SECONDS 30.0
#define LATE_SECONDS 1.0 /* a start later than asked for by this is more than a frame's length */
#define CROWDED 0.75     /* of the history's limit: then nothing waits that could be written */

typedef struct Clip {
    struct Clip *next; /* newer; its pre-roll can overlap this one's post-roll */
    char path[PATH_MAX];
    char file[PATH_MAX]; /* that is being written: the same, until a failure */
    ClipMark mark;
    Excerpt *excerpt; /* NULL before its turn, and after a failure */
    double from;      /* of what is yet to be written, while there is no excerpt */
    double until;     /* the latest time known to belong to it */
    bool ended;       /* `until` is final */
    bool retried;
    int64_t frames; /* written, in all its files */
} Clip;

typedef struct Clips {
    const OutputContext *context;
    Clip *oldest, *newest;
    int64_t last_id;
    double earliest;  /* --start, or the end of the latest break */
    double undecided; /* of the latest frame */
    double run_start, last_motion;
    Retention retention;
    bool was_moving; /* in the latest frame */
    bool said_encoded;
} Clips;

const char *clips_name(char path[PATH_MAX], const OutputContext *context, const Event *event)
{
    const char *folder = context->paths->of[PATH_CLIPS];
    if (!*folder || (event->type != EVENT_MOTION_START && event->type != EVENT_MOTION_END))
        return NULL;
    const long long milliseconds = llround(1000 * event->start), seconds = milliseconds / 1000;
    AVBPrint out;
    av_bprint_init_for_buffer(&out, path, PATH_MAX);
    av_bprintf(&out, "%s%s%.200s_", folder, path_is_folder(folder) ? "" : "/",
               context->paths->input.stem);
    if (context->camera)
        print_clock(&out, "%Y%m%dT%H%M%S", event->epoch + event->start);
    else
        av_bprintf(&out, "%02lldh%02lldm%02lld.%03llds", seconds / 3600, seconds / 60 % 60,
                   seconds % 60, milliseconds % 1000);
    av_bprintf(&out, ".%s", context->arguments->clip_format);
    return path;
}

/* After a failure, what was written stays as it is, and the rest goes into a file beside it. */
static bool start_excerpt(Clips *clips, Clip *clip)
{
    const OutputContext *context = clips->context;
    if (clip->retried)
        file_find_free_name(clip->file, clip->path);
    else
        av_strlcpy(clip->file, clip->path, sizeof clip->file);
    file_make_folders(clip->file);
    clip->mark = retention_mark(clip->file);
    ExcerptSettings settings = {context->history, context->format, context->sink,
                                context->arguments->clip_mode == CLIP_MODE_COPY};
    settings.sink.duration = 0;
    settings.sink.comment = clip->mark.text;
    settings.sink.restore = true;
    clip->excerpt = excerpt_new(clip->file, clip->from, &settings);
    return clip->excerpt != NULL;
}

static void remark_on(Clips *clips, const Clip *clip, const ExcerptProgress *progress)
{
    const bool late =
        clip->retried && progress->frames && progress->start > clip->from + LATE_SECONDS;
    if (!clip->frames)
        message_error("%s: is not written, since none of its packets could be kept", clip->path);
    else if (progress->has_hole || late)
        message_error("%s: lacks a part, since it could not be written in time", clip->path);
    if (progress->frames && strcmp(clip->file, clip->path) != 0)
        message_error("%s: goes on in %s", clip->path, clip->file);
    if (progress->encoded && clips->context->arguments->clip_mode == CLIP_MODE_COPY &&
        !clips->said_encoded) {
        message_note("%s: this --clip-format cannot hold the input's codec, so clips are encoded",
                     clip->path);
        clips->said_encoded = true;
    }
}

/* An encoder is large, and the next may be hours away. */
static void return_memory(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

static ExcerptStatus write_clip(Clips *clips, Clip *clip, Error *error)
{
    if (!clip->excerpt && !start_excerpt(clips, clip)) {
        error_set(error, "out of memory");
        return EXCERPT_FAILED;
    }
    const double until =
        fmin(clip->until + SLACK_SECONDS, clips->context->arguments->end - SLACK_SECONDS);
    ExcerptStatus status = excerpt_write(clip->excerpt, until, clip->ended, error);
    if (status == EXCERPT_WAITING)
        return status;
    const ExcerptProgress progress = *excerpt_progress(clip->excerpt);
    Error later;
    if (!excerpt_close(&clip->excerpt, status == EXCERPT_FAILED ? &later : error))
        status = EXCERPT_FAILED;
    clip->frames += progress.frames;
    if (status == EXCERPT_COMPLETE)
        remark_on(clips, clip, &progress);
    clip->retried = true;
    clip->from = fmax(clip->from, progress.position);
    retention_prune(&clips->retention);
    return_memory();
    return status;
}

static void remove_clip(Clips *clips, Clip **link)
{
    Clip *clip = *link;
    *link = clip->next;
    if (clip == clips->newest)
        clips->newest = NULL;
    free(clip);
}

/* An encoder takes more memory than all else, so a clip waits for the one before while it can. */
static bool advance(Clips *clips, Error *error)
{
    const bool all = clips->context->arguments->clip_mode == CLIP_MODE_COPY ||
                     packet_history_fullness(clips->context->history) > CROWDED;
    for (Clip **link = &clips->oldest;
         *link && (link == &clips->oldest || (*link)->excerpt || all);) {
        const ExcerptStatus status = write_clip(clips, *link, error);
        if (status == EXCERPT_FAILED)
            return false;
        if (status == EXCERPT_COMPLETE)
            remove_clip(clips, link);
        else
            link = &(*link)->next;
    }
    return true;
}

/* Lets go of the packets that no clip, open or yet to start, can need. */
static void forget(const Clips *clips, double now)
{
    const Arguments *arguments = clips->context->arguments;
    const double longest = arguments->settings.min_length + UNDECIDED_SECONDS;
    const bool undecided = now - clips->last_motion <= UNDECIDED_PAUSE_SECONDS &&
                           !(clips->newest && !clips->newest->ended);
    const double start = undecided ? fmax(clips->run_start, now - longest) : now;
    double horizon = fmin(start, clips->undecided) - arguments->pre_roll;
    for (const Clip *clip = clips->oldest; clip; clip = clip->next)
        horizon =
            fmin(horizon, clip->excerpt ? excerpt_progress(clip->excerpt)->position : clip->from);
    packet_history_forget(clips->context->history, horizon - SLACK_SECONDS);
}

static void take_frame(Clips *clips, const Slot *slot)
{
    if (slot->box.width) {
        if (!clips->was_moving && slot->time - clips->last_motion > UNDECIDED_PAUSE_SECONDS)
            clips->run_start = fmin(slot->undecided, clips->undecided);
        clips->last_motion = slot->time;
    }
    clips->undecided = slot->undecided;
    clips->was_moving = slot->box.width > 0;
    Clip *clip = clips->newest;
    if (!clip || clip->ended)
        return;
    clip->until = fmax(clip->until, clips->last_motion + clips->context->arguments->post_roll);
    if (packet_history_fullness(clips->context->history) >
        CROWDED) /* better too long than with a hole */
        clip->until = fmax(clip->until, slot->time);
}

static bool begin_clip(Clips *clips, const Event *event)
{
    const Arguments *arguments = clips->context->arguments;
    Clip *clip = calloc(1, sizeof *clip), **link = &clips->oldest;
    if (!clip)
        return false;
    av_strlcpy(clip->path, event->clip, sizeof clip->path);
    clip->from = fmax(event->start - arguments->pre_roll, clips->earliest);
    clip->until = event->end + arguments->post_roll;
    while (*link)
        link = &(*link)->next;
    *link = clips->newest = clip;
    clips->last_id = event->id;
    return true;
}

static void end_all(Clips *clips, double time)
{
    for (Clip *clip = clips->oldest; clip; clip = clip->next) {
        clip->until = fmin(clip->until, time);
        clip->ended = true;
    }
}

/* May be called again with the same event. */
static bool take_event(Clips *clips, const Event *event)
{
    if (event->type == EVENT_MOTION_START && event->id != clips->last_id)
        return begin_clip(clips, event);
    if (event->type == EVENT_MOTION_END && clips->newest) {
        clips->newest->until = event->end + clips->context->arguments->post_roll;
        clips->newest->ended = true;
    } else if (event->type == EVENT_INPUT_LOST) {
        end_all(clips, event->start);
    } else if (event->type == EVENT_INPUT_BACK) {
        clips->earliest = event->start;
    }
    return true;
}

static bool open_clips(Output *output, Error *error)
{
    (void)error;
    Clips *clips = output->state;
    const Arguments *arguments = output->context->arguments;
    clips->context = output->context;
    clips->earliest = arguments->start;
    clips->last_motion = -INFINITY;
    clips->retention =
        (Retention){output->path, arguments->clips_max_age, .max_size = arguments->clips_max_size};
    return true;
}

static bool add_item(Output *output, const Item *item, Error *error)
{
    Clips *clips = output->state;
    if (item->kind == ITEM_FRAME)
        take_frame(clips, item->slot);
    else if (!take_event(clips, &item->event))
        return fail_memory(error);
    if (!advance(clips, error))
        return false;
    if (item->kind == ITEM_FRAME)
        forget(clips, item->slot->time);
    retention_prune_if_due(&clips->retention);
    return true;
}

static bool close_clips(Output *output, Error *error)
{
    Clips *clips = output->state;
    packet_history_pause(output->context->history);
    end_all(clips, INFINITY);
    bool ok = true;
    for (Error later; clips->oldest; remove_clip(clips, &clips->oldest))
        if (output->context->live || !clips->oldest->retried) /* a recording's has been reported */
            ok &= write_clip(clips, clips->oldest, ok ? error : &later) != EXCERPT_FAILED;
    retention_free(&clips->retention);
    return ok;
}

const OutputType clips_output = {
    .size = sizeof(Clips),
    .takes = ITEM_FRAME | ITEM_EVENT,
    .pace = PACE_PATIENT,
    .open = open_clips,
    .add = add_item,
    .close = close_clips,
};
