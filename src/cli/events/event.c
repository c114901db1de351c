#include "event.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#define ROW "%-13s  %10s  %10s  %-19s  %9s"
#define ROW_CLOCK "%-19s  "
#define ROW_PASSAGE "  %-24s"

static const char *const type_names[] = {
    "motion_start", "motion_end",   "scene_change", "outlier_frame", "input_lost",
    "input_back",   "object_start", "object_end",   "zone_enter",    "zone_leave",
    "line_cross",   "track",        "input_done",
};

const char *event_type_name(EventType type)
{
    return type_names[type];
}

void event_count(Counts *counts, const Event *event)
{
    counts->objects += event->type == EVENT_OBJECT_START;
    if (event->type == EVENT_ZONE_ENTER)
        counts->zones[event->number].entered++;
    else if (event->type == EVENT_ZONE_LEAVE)
        counts->zones[event->number].left++;
    else if (event->type == EVENT_LINE_CROSS && event->side == SUNDER_SIDE_LEFT)
        counts->lines[event->number].left++;
    else if (event->type == EVENT_LINE_CROSS)
        counts->lines[event->number].right++;
}

static const char *side_name(SunderSide side)
{
    return side == SUNDER_SIDE_LEFT ? "left" : "right";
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

static void put_trail(Json *json, const Trail *trail)
{
    Json path = json_new_array();
    for (int i = 0; i < trail->length; i++) {
        Json place = json_new_array();
        json_put_int(&place, NULL, trail->places[i].x);
        json_put_int(&place, NULL, trail->places[i].y);
        json_put_seconds(&place, NULL, trail->places[i].time);
        json_put_child(&path, NULL, place);
    }
    json_put_child(json, "path", path);
}

static void put_object(Json *json, const Event *event)
{
    const bool crossing = event->type == EVENT_LINE_CROSS, track = event->type == EVENT_TRACK;
    json_put_int(json, "object", event->object);
    if (event->name)
        json_put_text(json, crossing ? "line" : "zone", event->name);
    if (track)
        json_put_int(json, "frame", event->frame);
    if (event_is_of_life(event))
        put_time(json, event, "start", "start_clock", event->start);
    else
        put_time(json, event, "time", "clock", event->start);
    if (event->type == EVENT_OBJECT_END)
        put_time(json, event, "end", "end_clock", event->end);
    if (!track && event->since < event->start)
        json_put_seconds(json, "since", event->since);
    if (crossing)
        json_put_text(json, "direction", side_name(event->side));
    put_box(json, event->box);
    if (track)
        json_put_bool(json, "hidden", event->hidden);
    if (event->trail.length)
        put_trail(json, &event->trail);
}

static void put_outcome(Json *json, const Outcome *outcome)
{
    json_put_int(json, "frames", outcome->frames);
    json_put_int(json, "damaged", outcome->damaged);
    json_put_int(json, "dropped", outcome->dropped);
    if (outcome->skipped)
        json_put_int(json, "skipped", outcome->skipped);
    counts_put(json, &outcome->counts);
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
    else if (event->object)
        put_object(&json, event);
    else
        put_time(&json, event, "time", "clock", event->start);
    return json;
}

void event_table_heading(AVBPrint *out, bool live, bool with_input, bool objects)
{
    if (live)
        av_bprintf(out, ROW_CLOCK, "local time");
    av_bprintf(out, ROW, "event", "start", "end", "box (x,y WxH)", "peak area");
    if (objects)
        av_bprintf(out, with_input ? ROW_PASSAGE : "  %s", "zone or line");
    av_bprintf(out, "%s", with_input ? "  input" : "");
}

static void add_passage(AVBPrint *out, const Event *event)
{
    AVBPrint text;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_AUTOMATIC);
    if (event->type == EVENT_LINE_CROSS)
        av_bprintf(&text, "crosses %s, %s", event->name, side_name(event->side));
    else if (event->name)
        av_bprintf(&text, "%s %s", event->type == EVENT_ZONE_ENTER ? "enters" : "leaves",
                   event->name);
    av_bprintf(out, ROW_PASSAGE, text.str);
}

void event_to_row(AVBPrint *out, const Event *event, const char *input, bool objects)
{
    const bool live = event->epoch != 0;
    const bool begun = event->type == EVENT_MOTION_START || event->type == EVENT_OBJECT_START;
    const bool ended = event->type == EVENT_MOTION_END || event->type == EVENT_OBJECT_END;
    /* Only a camera's watcher needs to hear of motion before it is over. */
    if (event->type == EVENT_INPUT_DONE || (begun && !live))
        return;
    char clock[32] = "", name[32], box[64] = "", area[32] = "";
    const time_t moment = (time_t)(event->epoch + (ended ? event->end : event->start));
    struct tm local;
    if (live && localtime_r(&moment, &local))
        strftime(clock, sizeof clock, "%Y-%m-%d %H:%M:%S", &local);
    if (live)
        av_bprintf(out, ROW_CLOCK, clock);
    snprintf(name, sizeof name, "%s", type_names[event->type]);
    if (event->id || event->object) {
        snprintf(name, sizeof name, "%s %" PRId64, event->id ? "motion" : "object",
                 event->id ? event->id : event->object);
        snprintf(box, sizeof box, "%d,%d %dx%d", event->box.x, event->box.y, event->box.width,
                 event->box.height);
    }
    if (event->type == EVENT_MOTION_END)
        snprintf(area, sizeof area, "%" PRId64, event->peak_area);
    av_bprintf(out, ROW, name, time_text(event->start).text,
               ended ? time_text(event->end).text : "", box, area);
    if (objects)
        add_passage(out, event);
    av_bprintf(out, "  %s", input ? input : "");
    while (av_bprint_is_complete(out) && out->str[out->len - 1] == ' ')
        out->str[--out->len] = '\0';
}
