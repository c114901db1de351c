#include "join.h"

#include <libavutil/macros.h>
#include <math.h>
#include <stdio.h>

#define ROUNDING 0.0015 /* seconds: times are written to the millisecond */
#define SAME_MOMENT 0.5 /* seconds by which two jobs' times for one event may differ */

static Json to_json(const Join *join, const Event *event)
{
    const TextList *clips = &join->clips;
    Json json = event_to_json(event, join->input);
    if (event->id && clips->count)
        json_put_text(&json, "clip", clips->items[0]);
    if (event->id && clips->count > 1) {
        Json all = json_new_array();
        for (int i = 0; i < clips->count; i++)
            json_put_text(&all, NULL, clips->items[i]);
        json_put_child(&json, "clips", all);
    }
    return json;
}

static void print(Join *join, const Event *event)
{
    if (join->report)
        report_add_event(join->report, to_json(join, event));
    if (event_is_of_life(event) && !join->stretch.objects)
        return;
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    join->out_of_memory |= !json_print(&line, to_json(join, event));
    if (!join->out_of_memory)
        puts(line.str);
    av_bprint_finalize(&line, NULL);
}

static void print_object(void *user, const Event *event)
{
    print(user, event);
}

void join_begin(Join *join, const char *input, MergedTracks *tracks, Report *report)
{
    *join = (Join){.input = input,
                   .stretch.end = -INFINITY,
                   .objects = {print_object, .user = join},
                   .tracks = tracks,
                   .report = report};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(join->latest); i++)
        join->latest[i] = -INFINITY;
}

void join_enter(Join *join, const Stretch *stretch, const Record *done)
{
    join->seamless = stretch->start == join->stretch.end;
    join->moved = false;
    join->stretch = *stretch;
    object_join_enter(&join->objects, stretch->start, stretch->end, join->seamless, done);
}

void join_show(Join *join, const Record *record)
{
    if (record->event.object && record->event.type != EVENT_TRACK)
        object_join_show(&join->objects, &record->event);
}

void join_open(Join *join)
{
    object_join_open(&join->objects);
}

int64_t join_object_id(const Join *join, int64_t job_id)
{
    return object_join_id(&join->objects, job_id);
}

static void release(Join *join)
{
    if (join->held)
        print(join, &join->motion);
    join->held = false;
}

static void add_clip(Join *join, const char *clip)
{
    join->out_of_memory |= clip && !text_list_add_copy(&join->clips, clip);
}

/* Whether one run would still have the held motion open at this time. */
static bool is_open(const Join *join, double time)
{
    return join->held && time - join->motion.end <= join->stretch.event_gap + ROUNDING;
}

static void start_motion(Join *join, const Record *record)
{
    const Stretch *stretch = &join->stretch;
    Event event = record->event;
    if (join->seamless && !join->moved && is_open(join, event.start)) {
        join->moved = true;
        join->held = false;
        add_clip(join, record->event.clip);
        return;
    }
    release(join);
    join->moved = true;
    /* Motion that began just before the cut was too short for the job before to be sure. Of
     * anything earlier, that job is the better judge. */
    const bool unreported =
        event.since >= stretch->start - stretch->min_length - SUNDER_MAX_UNDECIDED - SAME_MOMENT &&
        (!join->motion.id || event.since > join->motion.end);
    if (join->seamless)
        event.start = event.since = unreported ? event.since : event.start;
    event.id = join->motion.id + 1;
    event.clip = NULL;
    text_list_free_copies(&join->clips);
    add_clip(join, record->event.clip);
    print(join, &event);
    join->motion = event;
}

static SunderBox box_around(SunderBox a, SunderBox b)
{
    const int x = FFMIN(a.x, b.x), y = FFMIN(a.y, b.y);
    return (SunderBox){x, y, FFMAX(a.x + a.width, b.x + b.width) - x,
                       FFMAX(a.y + a.height, b.y + b.height) - y};
}

static void end_motion(Join *join, const Event *event)
{
    Event *motion = &join->motion;
    motion->type = EVENT_MOTION_END;
    motion->end = event->end;
    motion->box = box_around(motion->box, event->box);
    motion->peak_area = FFMAX(motion->peak_area, event->peak_area);
    join->held = true;
}

/* A job may report, from its warm-up, what the job before has reported too. */
static void add_moment(Join *join, const Event *event)
{
    double *latest = &join->latest[event->type];
    if (event->start < join->stretch.start - ROUNDING && fabs(event->start - *latest) < SAME_MOMENT)
        return;
    *latest = event->start;
    if (!is_open(join, event->start))
        release(join);
    print(join, event);
}

static void add_box(const Join *join, Event box)
{
    box.object = join_object_id(join, box.object);
    box.frame += join->outcome.frames;
    merged_tracks_add(join->tracks, &box, join->input);
}

void join_add(Join *join, const Record *record, const char *line)
{
    if (!record->known) {
        puts(line);
    } else if (record->event.type == EVENT_MOTION_START) {
        start_motion(join, record);
    } else if (record->event.type == EVENT_MOTION_END) {
        end_motion(join, &record->event);
    } else if (record->event.type == EVENT_TRACK) {
        add_box(join, record->event);
    } else if (record->event.object) {
        object_join_add(&join->objects, &record->event);
    } else if (record->event.type == EVENT_INPUT_DONE) {
        join->outcome.frames += record->outcome.frames;
        join->outcome.damaged += record->outcome.damaged;
        join->outcome.skipped += record->outcome.skipped;
        join->outcome.dropped += record->outcome.dropped;
    } else {
        add_moment(join, &record->event);
    }
}

bool join_end(Join *join, const char *error)
{
    release(join);
    object_join_finish(&join->objects);
    join->outcome.counts = join->objects.counts;
    join->outcome.error = error;
    print(join, &(Event){EVENT_INPUT_DONE, .outcome = &join->outcome});
    text_list_free_copies(&join->clips);
    object_join_free(&join->objects);
    return !join->out_of_memory && !join->objects.out_of_memory;
}
