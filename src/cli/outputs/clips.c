#include "clips.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>

#define MAX_KEPT_BYTES 1e9 /* of frames; beyond it the pre-roll gets shorter */
#define SLACK_SECONDS 1e-6 /* for rounding in sums of times */

typedef struct Clip {
    struct Clip *next; /* older; a clip's post-roll can overlap the next one's pre-roll */
    Sink *sink;
    int64_t cursor;    /* the number of its next frame */
    int64_t first_pts; /* AV_NOPTS_VALUE before the first frame */
    double until;      /* the latest time known to belong to it */
    bool ended;        /* `until` is final */
} Clip;

struct Clips {
    const Arguments *arguments;
    const Paths *paths;
    const VideoFormat *format;
    SinkSettings sink;
    bool camera;
    Clip *open;
    char path[PATH_MAX]; /* of the newest clip */

    /* The frames numbered from `first` up to `end`; number n is in slot n % capacity. */
    AVFrame **frames;
    int64_t capacity, first, end;
    double run_start, last_motion; /* of the motion that is, or may yet become, an event */
};

Clips *clips_new(const Arguments *arguments, const Paths *paths, const VideoFormat *format,
                 const SinkSettings *sink, bool camera)
{
    Clips *clips = calloc(1, sizeof *clips);
    if (clips)
        *clips = (Clips){arguments, paths, format, *sink, camera, .last_motion = -INFINITY};
    return clips;
}

static AVFrame *frame_at(const Clips *clips, int64_t number)
{
    return clips->frames[number % clips->capacity];
}

static double time_at(const Clips *clips, int64_t number)
{
    return video_seconds(clips->format, frame_at(clips, number)->pts);
}

/* Doubles a ring that is full. */
static bool grow(Clips *clips)
{
    const int64_t capacity = FFMAX(2 * clips->capacity, 16);
    AVFrame **frames = calloc((size_t)capacity, sizeof(AVFrame *));
    if (!frames)
        return false;
    for (int64_t n = clips->first; clips->capacity && n < clips->end; n++)
        frames[n % capacity] = frame_at(clips, n);
    free(clips->frames);
    clips->frames = frames;
    clips->capacity = capacity;
    return true;
}

static bool keep(Clips *clips, const Slot *slot)
{
    if (clips->end - clips->first == clips->capacity && !grow(clips))
        return false;
    AVFrame **place = &clips->frames[clips->end % clips->capacity];
    if ((!*place && !(*place = av_frame_alloc())) ||
        av_frame_ref(*place, slot->layers[LAYER_INPUT]) < 0)
        return false;
    clips->end++;
    return true;
}

static bool write_next(Clips *clips, Clip *clip, Error *error)
{
    const AVFrame *frame = frame_at(clips, clip->cursor++);
    if (clip->first_pts == AV_NOPTS_VALUE)
        clip->first_pts = frame->pts;
    return sink_write(clip->sink, frame, frame->pts - clip->first_pts, error);
}

static bool finish(Clip **link, Error *error)
{
    Clip *clip = *link;
    const bool ok = sink_close(&clip->sink, error);
    *link = clip->next;
    free(clip);
    return ok;
}

static bool finish_all(Clips *clips, Error *error)
{
    bool ok = true;
    while (clips->open)
        ok &= finish(&clips->open, error);
    return ok;
}

/* Writes what is known to belong to each clip, and finishes those that are complete. */
static bool advance(Clips *clips, Error *error)
{
    for (Clip **link = &clips->open; *link;) {
        Clip *clip = *link;
        if (!clip->ended)
            clip->until = fmax(clip->until, clips->last_motion + clips->arguments->post_roll);
        while (clip->cursor < clips->end &&
               time_at(clips, clip->cursor) <= clip->until + SLACK_SECONDS)
            if (!write_next(clips, clip, error))
                return false;
        if (!clip->ended || clip->cursor == clips->end)
            link = &clip->next;
        else if (!finish(link, error))
            return false;
    }
    return true;
}

/* Lets go of the frames that no clip, open or yet to start, can need. */
static bool forget(Clips *clips, double now, Error *error)
{
    const Arguments *arguments = clips->arguments;
    Clip *growing = clips->open && !clips->open->ended ? clips->open : NULL;
    const bool undecided = !growing && now - clips->last_motion <= arguments->settings.event_gap;
    const double horizon =
        (undecided ? clips->run_start : now) - arguments->pre_roll - SLACK_SECONDS;
    const double frame_bytes = 1.5 * clips->format->width * clips->format->height;
    for (; clips->first < clips->end; av_frame_unref(frame_at(clips, clips->first++))) {
        const bool awaited = growing && growing->cursor == clips->first;
        const bool crowded = (double)(clips->end - clips->first) * frame_bytes > MAX_KEPT_BYTES;
        if (!crowded && (awaited || time_at(clips, clips->first) >= horizon))
            break;
        if (awaited && !write_next(clips, growing, error)) /* better too long than with a hole */
            return false;
    }
    return true;
}

bool clips_add_frame(Clips *clips, const Slot *slot, Error *error)
{
    if (!keep(clips, slot))
        return fail_memory(error);
    if (slot->box.width) {
        if (slot->time - clips->last_motion > clips->arguments->settings.event_gap)
            clips->run_start = slot->time;
        clips->last_motion = slot->time;
    }
    return advance(clips, error) && forget(clips, slot->time, error);
}

static void name_clip(Clips *clips, const Event *event)
{
    const char *folder = clips->paths->of[PATH_CLIPS];
    const long long milliseconds = llround(1000 * event->start), seconds = milliseconds / 1000;
    AVBPrint path;
    av_bprint_init_for_buffer(&path, clips->path, sizeof clips->path);
    av_bprintf(&path, "%s%s%.200s_", folder, path_is_folder(folder) ? "" : "/",
               clips->paths->input.stem);
    if (clips->camera)
        print_clock(&path, "%Y%m%dT%H%M%S", event->epoch + event->start);
    else
        av_bprintf(&path, "%02lldh%02lldm%02lld.%03llds", seconds / 3600, seconds / 60 % 60,
                   seconds % 60, milliseconds % 1000);
    av_bprintf(&path, ".%s", clips->arguments->clip_format);
}

static bool start_clip(Clips *clips, const Event *event, Error *error)
{
    Clip *clip = malloc(sizeof *clip);
    if (!clip)
        return fail_memory(error);
    *clip = (Clip){clips->open, NULL, clips->first, AV_NOPTS_VALUE,
                   .until = event->end + clips->arguments->post_roll};
    const double from = event->start - clips->arguments->pre_roll - SLACK_SECONDS;
    while (clip->cursor < clips->end && time_at(clips, clip->cursor) < from)
        clip->cursor++;
    clips->open = clip;
    name_clip(clips, event);
    if (sink_open(&clip->sink, clips->path, clips->format, &clips->sink, error))
        return true;
    finish(&clips->open, error);
    return false;
}

bool clips_add_event(Clips *clips, Event *event, Error *error)
{
    if (event->type == EVENT_MOTION_START) {
        if (!start_clip(clips, event, error))
            return false;
    } else if (event->type == EVENT_MOTION_END && clips->open) {
        clips->open->until = event->end + clips->arguments->post_roll;
        clips->open->ended = true;
    } else {
        return event->type != EVENT_INPUT_LOST || finish_all(clips, error);
    }
    event->clip = clips->path;
    return advance(clips, error);
}

bool clips_close(Clips **handle, Error *error)
{
    Clips *clips = *handle;
    if (!clips)
        return true;
    const bool ok = finish_all(clips, error);
    for (int64_t i = 0; i < clips->capacity; i++)
        av_frame_free(&clips->frames[i]);
    free(clips->frames);
    free(clips);
    *handle = NULL;
    return ok;
}
