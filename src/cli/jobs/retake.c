#include "retake.h"

#include <math.h>

#include "cli/arguments/arguments.h"
#include "cli/events/record.h"
#include "cli/pages/places.h"
#include "cli/pages/report/portrait.h"
#include "cli/separate/separate.h"

#define SEEK_SECONDS 10.0      /* a nearer frame is reached sooner by decoding up to it */
#define LEAST_CALM_SECONDS 1.0 /* between two motions, for the scene to be empty */

typedef struct Retake {
    Report *report;
    Arguments arguments;
    Source *source;
    AVFrame *frame;
    double last_end;    /* of the motions so far */
    double calm, quiet; /* the longest time without any, and its middle */
    Error error;
} Retake;

static bool reopen(Retake *retake, double time)
{
    const Arguments *arguments = &retake->arguments;
    SourceSettings settings = arguments->source;
    settings.quick_gap = 0;
    source_close(&retake->source);
    return source_open(&retake->source, arguments->inputs.items[0], &settings, &retake->error) &&
           source_skip_to(retake->source, time, &retake->error);
}

/* Leaves the frame empty if the footage ends before that time. */
static bool read_at(Retake *retake, double time)
{
    const double ahead = time - source_info(retake->source)->time;
    if ((ahead < 0 || ahead > SEEK_SECONDS) && !reopen(retake, time))
        return false;
    SourceStatus status;
    do
        status = source_read(retake->source, retake->frame, &retake->error);
    while (status == SOURCE_FRAME && source_info(retake->source)->time < time);
    return status != SOURCE_ERROR;
}

static void note_calm(Retake *retake, double until)
{
    if (until - retake->last_end <= retake->calm)
        return;
    retake->calm = until - retake->last_end;
    retake->quiet = until - retake->calm / 2;
}

static bool take_motion(Retake *retake, const Event *event)
{
    if (!(event->start >= 0 && event->end >= event->start))
        return true;
    timeline_add(&retake->report->summary.timeline, event->start, event->end,
                 (int)av_clip64(event->peak_area, 0, SUNDER_MAX_PIXELS));
    note_calm(retake, event->start);
    retake->last_end = event->end;
    if (!read_at(retake, (event->start + event->end) / 2))
        return false;
    if (!retake->frame->data[0])
        return true;
    const double time = fmin(source_info(retake->source)->time, event->end);
    const Pose pose = {retake->frame, time, event->box, .area = (double)event->peak_area};
    Portrait portrait = {0};
    Photo photo = {0};
    retake->report->out_of_memory |=
        !portrait_consider(&portrait, &pose) || !portrait_develop(&portrait, 0, &photo);
    report_add_portrait(retake->report, &photo);
    return true;
}

static bool take_background(Retake *retake)
{
    Photo *photo = &retake->report->summary.background;
    if (photo->caption || retake->calm < LEAST_CALM_SECONDS)
        return true;
    if (!read_at(retake, retake->quiet))
        return false;
    retake->report->out_of_memory |=
        retake->frame->data[0] && !summary_develop_background(photo, retake->frame, 0);
    return true;
}

static void describe(Retake *retake)
{
    const Arguments *arguments = &retake->arguments;
    const VideoFormat *format = source_format(retake->source);
    Summary *summary = &retake->report->summary;
    Borders borders;
    summary_begin(summary, format);
    if (borders_place(&borders, &arguments->zones, &arguments->lines, "", format, &retake->error))
        summary->places = places_to_json(&borders, &arguments->ignore);
    borders_free(&borders);
}

static bool take_all(Retake *retake, const char *events, size_t size)
{
    const Arguments *arguments = &retake->arguments;
    Summary *summary = &retake->report->summary;
    if (!reopen(retake, arguments->start))
        return false;
    if (!summary->width)
        describe(retake);
    const double end = fmin(arguments->end, source_info(retake->source)->duration);
    retake->last_end = arguments->start;
    timeline_add(&summary->timeline, arguments->start, fmax(end, arguments->start), 0);
    Record record = {0};
    bool ok = true;
    for (const char *p = events; ok && p < events + size; p += strlen(p) + 1)
        if (record_parse(&record, p) && record.known && record.event.type == EVENT_MOTION_END)
            ok = take_motion(retake, &record.event);
    record_free(&record);
    note_calm(retake, end);
    return ok && take_background(retake);
}

void retake_pictures(Report *report, const TextList *job, const char *events, size_t size)
{
    Retake retake = {report, .frame = av_frame_alloc()};
    ExitStatus status;
    const bool parsed = arguments_parse(&retake.arguments, &separate_command, job->count - 1,
                                        (char **)job->items + 1, &status);
    message_set_verbosity(VERBOSITY_NORMAL); /* the job's is not ours */
    report->out_of_memory |= !retake.frame;
    if (parsed && retake.frame && retake.arguments.inputs.count && !take_all(&retake, events, size))
        message_note("%s; the report lacks pictures of it", retake.error.text);
    av_frame_free(&retake.frame);
    source_close(&retake.source);
    arguments_free(&retake.arguments);
}
