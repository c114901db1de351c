#include "event.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#define ROW "%-13s  %10s  %10s  %-19s  %9s"
#define ROW_CLOCK "%-19s  "

static const char *const type_names[] = {
    "motion_start", "motion_end", "scene_change", "outlier_frame",
    "input_lost",   "input_back", "input_done",
};

const char *event_type_name(EventType type)
{
    return type_names[type];
}

static void put_time(Json *json, const Event *event, const char *key, const char *clock_key,
                     double seconds)
{
    json_put_seconds(json, key, seconds);
    if (event->epoch == 0)
        return;
    AVBPrint clock;
    av_bprint_init(&clock, 0, AV_BPRINT_SIZE_AUTOMATIC);
    print_clock(&clock, "%Y-%m-%dT%H:%M:%S", event->epoch + seconds);
    json_put_text(json, clock_key, clock.str);
}

static void put_box(Json *json, SunderBox box)
{
    const int parts[] = {box.x, box.y, box.width, box.height};
    Json array = json_new_array();
    for (int i = 0; i < 4; i++)
        json_put_int(&array, NULL, parts[i]);
    json_put_child(json, "box", array);
}

static void put_motion(Json *json, const Event *event)
{
    json_put_int(json, "id", event->id);
    put_time(json, event, "start", "start_clock", event->start);
    if (event->type == EVENT_MOTION_END)
        put_time(json, event, "end", "end_clock", event->end);
    if (event->since < event->start)
        json_put_seconds(json, "since", event->since);
    put_box(json, event->box);
    if (event->type == EVENT_MOTION_END)
        json_put_int(json, "peak_area", event->peak_area);
    if (event->clip)
        json_put_text(json, "clip", event->clip);
}

static void put_outcome(Json *json, const Outcome *outcome)
{
    json_put_int(json, "frames", outcome->frames);
    json_put_int(json, "damaged", outcome->damaged);
    json_put_int(json, "dropped", outcome->dropped);
    if (outcome->skipped)
        json_put_int(json, "skipped", outcome->skipped);
    json_put_text(json, "status",
                  outcome->error     ? "failed"
                  : outcome->stopped ? "stopped"
                  : outcome->damaged ? "damaged"
                                     : "ok");
    if (outcome->error)
        json_put_text(json, "error", outcome->error);
}

Json event_to_json(const Event *event, const char *input)
{
    Json json = json_new_object();
    json_put_text(&json, "type", type_names[event->type]);
    json_put_text(&json, "input", input);
    if (event->type == EVENT_MOTION_START || event->type == EVENT_MOTION_END)
        put_motion(&json, event);
    else if (event->type == EVENT_INPUT_DONE)
        put_outcome(&json, event->outcome);
    else
        put_time(&json, event, "time", "clock", event->start);
    return json;
}

void event_table_heading(AVBPrint *out, bool live, bool with_input)
{
    if (live)
        av_bprintf(out, ROW_CLOCK, "local time");
    av_bprintf(out, ROW "%s", "event", "start", "end", "box (x,y WxH)", "peak area",
               with_input ? "  input" : "");
}

void event_to_row(AVBPrint *out, const Event *event, const char *input)
{
    const bool live = event->epoch != 0, ended = event->type == EVENT_MOTION_END;
    /* Only a camera's watcher needs to hear of motion before it is over. */
    if (event->type == EVENT_INPUT_DONE || (event->type == EVENT_MOTION_START && !live))
        return;
    char clock[32] = "", name[32], box[64] = "", area[32] = "";
    const time_t moment = (time_t)(event->epoch + (ended ? event->end : event->start));
    struct tm local;
    if (live && localtime_r(&moment, &local))
        strftime(clock, sizeof clock, "%Y-%m-%d %H:%M:%S", &local);
    if (live)
        av_bprintf(out, ROW_CLOCK, clock);
    snprintf(name, sizeof name, "%s", type_names[event->type]);
    if (event->id) {
        snprintf(name, sizeof name, "motion %" PRId64, event->id);
        snprintf(box, sizeof box, "%d,%d %dx%d", event->box.x, event->box.y, event->box.width,
                 event->box.height);
    }
    if (ended)
        snprintf(area, sizeof area, "%" PRId64, event->peak_area);
    av_bprintf(out, ROW "  %s", name, time_text(event->start).text,
               ended ? time_text(event->end).text : "", box, area, input ? input : "");
    while (av_bprint_is_complete(out) && out->str[out->len - 1] == ' ')
        out->str[--out->len] = '\0';
}
