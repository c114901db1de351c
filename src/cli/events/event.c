#include "event.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "cli/common/text.h"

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

TimeText time_text(double seconds)
{
    TimeText out;
    const long long tenths = llround(10 * seconds), minutes = tenths / 600;
    if (minutes < 60)
        snprintf(out.text, sizeof out.text, "%d:%04.1f", (int)minutes, (double)(tenths % 600) / 10);
    else
        snprintf(out.text, sizeof out.text, "%d:%02d:%04.1f", (int)(minutes / 60),
                 (int)(minutes % 60), (double)(tenths % 600) / 10);
    return out;
}

void print_clock(AVBPrint *out, const char *format, double since_1970)
{
    const long long milliseconds = llround(1000 * since_1970);
    const time_t seconds = (time_t)(milliseconds / 1000);
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    av_bprint_strftime(out, format, &utc);
    av_bprintf(out, ".%03dZ", (int)(milliseconds % 1000));
}

/* A byte that is not UTF-8 becomes a lone surrogate, from which Python gets the file name back. */
void json_add_text(AVBPrint *out, const char *key, const char *text)
{
    av_bprintf(out, ",\"%s\":\"", key);
    for (int length; *text; text += length ? length : 1) {
        const unsigned byte = (unsigned char)*text;
        length = utf8_length(text);
        if (!length || byte < ' ')
            av_bprintf(out, "\\u%04x", length ? byte : 0xdc00 + byte);
        else
            av_bprintf(out, "%s%.*s", byte == '"' || byte == '\\' ? "\\" : "", length, text);
    }
    av_bprintf(out, "\"");
}

static void add_time(AVBPrint *out, const Event *event, const char *key, const char *clock_key,
                     double seconds)
{
    av_bprintf(out, ",\"%s\":%.3f", key, seconds);
    if (event->epoch == 0 || !clock_key)
        return;
    av_bprintf(out, ",\"%s\":\"", clock_key);
    print_clock(out, "%Y-%m-%dT%H:%M:%S", event->epoch + seconds);
    av_bprintf(out, "\"");
}

static void add_motion(AVBPrint *out, const Event *event)
{
    const SunderBox *box = &event->box;
    av_bprintf(out, ",\"id\":%" PRId64, event->id);
    add_time(out, event, "start", "start_clock", event->start);
    if (event->type == EVENT_MOTION_END)
        add_time(out, event, "end", "end_clock", event->end);
    if (event->since < event->start)
        add_time(out, event, "since", NULL, event->since);
    av_bprintf(out, ",\"box\":[%d,%d,%d,%d]", box->x, box->y, box->width, box->height);
    if (event->type == EVENT_MOTION_END)
        av_bprintf(out, ",\"peak_area\":%" PRId64, event->peak_area);
    if (event->clip)
        json_add_text(out, "clip", event->clip);
}

static void add_outcome(AVBPrint *out, const Outcome *outcome)
{
    av_bprintf(out, ",\"frames\":%" PRId64 ",\"damaged\":%" PRId64 ",\"dropped\":%" PRId64,
               outcome->frames, outcome->damaged, outcome->dropped);
    json_add_text(out, "status",
                  outcome->error     ? "failed"
                  : outcome->stopped ? "stopped"
                  : outcome->damaged ? "damaged"
                                     : "ok");
    if (outcome->error)
        json_add_text(out, "error", outcome->error);
}

void event_to_json(AVBPrint *out, const Event *event, const char *input)
{
    av_bprintf(out, "{\"type\":\"%s\"", type_names[event->type]);
    json_add_text(out, "input", input);
    if (event->type == EVENT_MOTION_START || event->type == EVENT_MOTION_END)
        add_motion(out, event);
    else if (event->type == EVENT_INPUT_DONE)
        add_outcome(out, event->outcome);
    else
        add_time(out, event, "time", "clock", event->start);
    av_bprintf(out, "}");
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
