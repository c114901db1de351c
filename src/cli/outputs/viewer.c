#include "viewer.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <unistd.h>

#include "cli/common/message.h"
#include "cli/common/stop.h"
#include "video/clock.h"

#define POLL_SECONDS 0.1        /* how soon a paused window notices a signal */
#define MAX_WAIT_SECONDS 2.0    /* a longer gap in a recording is skipped */
#define MAX_LAG_SECONDS 0.25    /* a later frame sets the pace anew, instead of a rush */
#define MIN_FRAME_SECONDS 0.012 /* no screen needs frames faster than this */
#define RATE_SECONDS 0.5        /* over which the frame rate is measured */
#define SENSITIVITY_STEP 1.25

bool viewer_open(Viewer *viewer, Controls *controls, Error *error)
{
    viewer->controls = controls;
    viewer->status.sensitivity = controls->sensitivity;
    return preview_open(&viewer->preview, error);
}

static void forget_input(Viewer *viewer)
{
    annotation_free(&viewer->annotation);
    av_frame_free(&viewer->annotated);
    frame_pool_free(&viewer->pictures);
}

void viewer_close(Viewer *viewer)
{
    forget_input(viewer);
    preview_close(&viewer->preview);
}

bool viewer_begin(Viewer *viewer, const Source *source, const Borders *borders, Error *error)
{
    const SourceInfo *info = source_info(source);
    viewer->paced = !info->camera;
    viewer->steps = 1;
    viewer->count_started = clock_now();
    viewer->count = 0;
    if (!viewer->preview)
        return true;
    const VideoFormat *format = source_format(source);
    forget_input(viewer);
    if (!(viewer->annotation = annotation_new(borders, format)) ||
        !(viewer->annotated = av_frame_alloc()) || !frame_pool_init(&viewer->pictures, format) ||
        !frame_pool_get(&viewer->pictures, viewer->annotated))
        return fail_memory(error);
    return preview_begin(viewer->preview, info->address.name, format, error);
}

void viewer_notice(Viewer *viewer, const char *text)
{
    av_strlcpy(viewer->status.notice, text, sizeof viewer->status.notice);
    if (viewer->preview)
        preview_draw(viewer->preview, NULL, NULL, &viewer->status);
}

static void save_snapshot(Viewer *viewer)
{
    char path[32];
    int number = 1;
    do
        snprintf(path, sizeof path, "sunder-%03d.png", number++);
    while (access(path, F_OK) == 0);
    Error error;
    const bool saved = preview_save(viewer->preview, path, &error);
    if (saved)
        message_note("saved %s", path);
    else
        message_error("%s", error.text);
    snprintf(viewer->status.notice, sizeof viewer->status.notice, "%s %s",
             saved ? "saved" : "could not save", path);
}

static void scale_sensitivity(Viewer *viewer, double factor)
{
    viewer->status.sensitivity = av_clipd(viewer->status.sensitivity * factor, 0.1, 10);
    viewer->controls->sensitivity = viewer->status.sensitivity;
}

/* Waits at most `seconds` for one key; returns whether there was any. */
static bool take_key(Viewer *viewer, double seconds)
{
    PreviewStatus *status = &viewer->status;
    const PreviewAction action = preview_wait(viewer->preview, seconds);
    if (action != PREVIEW_NOTHING)
        *status->notice = '\0';
    switch (action) {
    case PREVIEW_NOTHING: return false;
    case PREVIEW_QUIT: stop_requested = true; break;
    case PREVIEW_PAUSE: status->paused = !status->paused; break;
    case PREVIEW_STEP:
        status->paused = true;
        viewer->steps++;
        break;
    case PREVIEW_MORE_SENSITIVE: scale_sensitivity(viewer, SENSITIVITY_STEP); break;
    case PREVIEW_LESS_SENSITIVE: scale_sensitivity(viewer, 1 / SENSITIVITY_STEP); break;
    case PREVIEW_SNAPSHOT: save_snapshot(viewer); break;
    case PREVIEW_RELEARN:
        viewer->controls->relearn = true;
        av_strlcpy(status->notice, "learning afresh", sizeof status->notice);
        break;
    }
    preview_draw(viewer->preview, NULL, NULL, status);
    return true;
}

void viewer_idle(Viewer *viewer)
{
    while (viewer->preview && take_key(viewer, 0))
        continue;
}

static void wait_until_due(Viewer *viewer, double time)
{
    while (!stop_requested && !viewer->steps) {
        double wait = viewer->origin + time - clock_now();
        if (wait < -MAX_LAG_SECONDS || wait > MAX_WAIT_SECONDS) {
            viewer->origin = clock_now() - time;
            wait = 0;
        }
        if (wait <= 0 && !viewer->status.paused)
            return;
        take_key(viewer, viewer->status.paused ? POLL_SECONDS : fmin(wait, POLL_SECONDS));
    }
    viewer->origin = clock_now() - time;
}

void viewer_show(Viewer *viewer, const Slot *slot)
{
    if (!viewer->preview)
        return;
    viewer_idle(viewer);
    if (viewer->paced)
        wait_until_due(viewer, slot->time);

    PreviewStatus *status = &viewer->status;
    const double now = clock_now();
    viewer->count++;
    if (now - viewer->count_started >= RATE_SECONDS) {
        status->rate = viewer->count / (now - viewer->count_started);
        viewer->count_started = now;
        viewer->count = 0;
    }
    if (!viewer->steps && (status->paused || now - viewer->last_shown < MIN_FRAME_SECONDS))
        return;
    viewer->steps -= viewer->steps > 0;
    viewer->last_shown = now;
    av_strlcpy(status->time, time_text(slot->time).text, sizeof status->time);
    status->rank = slot->rank;
    av_frame_copy(viewer->annotated, slot->layers[LAYER_INPUT]);
    annotation_draw(viewer->annotation, viewer->annotated, tracks_in(slot->tracks));
    preview_draw(viewer->preview, slot->layers, viewer->annotated, status);
}
