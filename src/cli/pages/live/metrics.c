#include "metrics.h"

#include <inttypes.h>
#include <math.h>

static void declare(AVBPrint *out, const char *name, const char *type, const char *help)
{
    av_bprintf(out, "# HELP sunder_%s %s\n# TYPE sunder_%s %s\n", name, help, name, type);
}

static void print_counter(AVBPrint *out, const char *name, int64_t count, const char *help)
{
    declare(out, name, "counter", help);
    av_bprintf(out, "sunder_%s %" PRId64 "\n", name, count);
}

static void print_gauge(AVBPrint *out, const char *name, double value, const char *help)
{
    declare(out, name, "gauge", help);
    av_bprintf(out, "sunder_%s %.13g\n", name, value);
}

/* `text` is printable UTF-8. `more` is any further labels, each after a comma. */
static void print_sample(AVBPrint *out, const char *name, const char *label, const char *text,
                         const char *more, int64_t value)
{
    av_bprintf(out, "sunder_%s{%s=\"", name, label);
    for (; *text; text++)
        av_bprintf(out, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
    av_bprintf(out, "\"%s} %" PRId64 "\n", more, value);
}

static void print_delays(AVBPrint *out, const Tally *tally)
{
    int64_t frames = 0;
    declare(out, "delay_seconds", "histogram", "From the arrival of a frame to its result.");
    for (int i = 0; i < DELAY_BUCKETS; i++) {
        char bound[32] = "+Inf";
        if (isfinite(delay_bounds[i]))
            snprintf(bound, sizeof bound, "%g", delay_bounds[i]);
        print_sample(out, "delay_seconds_bucket", "le", bound, "", frames += tally->delays[i]);
    }
    av_bprintf(out, "sunder_delay_seconds_sum %.6f\nsunder_delay_seconds_count %" PRId64 "\n",
               tally->delay_sum, frames);
}

static void print_passages(AVBPrint *out, const Counts *counts)
{
    const TextList *zones = counts->zone_names, *lines = counts->line_names;
    declare(out, "zone_entries_total", "counter", "Times that an object has entered a zone.");
    for (int i = 0; i < zones->count; i++)
        print_sample(out, "zone_entries_total", "zone", zones->items[i], "",
                     counts->zones[i].entered);
    declare(out, "zone_objects", "gauge", "Objects that are in a zone.");
    for (int i = 0; i < zones->count; i++)
        print_sample(out, "zone_objects", "zone", zones->items[i], "",
                     counts->zones[i].entered - counts->zones[i].left);
    declare(out, "line_crossings_total", "counter", "Times that an object has crossed a line.");
    for (int i = 0; i < lines->count; i++) {
        print_sample(out, "line_crossings_total", "line", lines->items[i], ",direction=\"left\"",
                     counts->lines[i].left);
        print_sample(out, "line_crossings_total", "line", lines->items[i], ",direction=\"right\"",
                     counts->lines[i].right);
    }
}

void metrics_print(AVBPrint *out, Board *board, int64_t pictures_encoded)
{
    const Tally tally = board_tally(board);
    declare(out, "build_info", "gauge", "The release that is running.");
    print_sample(out, "build_info", "version", sunder_version(), "", 1);
    print_gauge(out, "input_up", tally.state == STATE_RUNNING, "Whether frames are coming.");
    print_gauge(out, "last_frame_timestamp_seconds", tally.last_frame,
                "When the latest frame came, or 0.");
    print_counter(out, "frames_total", tally.frames, "Frames that were analysed or skipped.");
    print_counter(out, "frames_skipped_total", tally.skipped, "Frames that --quick passed over.");
    print_counter(out, "frames_dropped_total", tally.dropped, "Frames lost by falling behind.");
    print_counter(out, "damaged_total", tally.damaged, "Corrupt or concealed packets and frames.");
    print_delays(out, &tally);
    print_gauge(out, "motion", tally.moving, "Whether a motion event is under way.");
    declare(out, "events_total", "counter", "Events, by their type.");
    for (EventType type = 0; type <= EVENT_INPUT_DONE; type++)
        if (type != EVENT_TRACK)
            print_sample(out, "events_total", "type", event_type_name(type), "",
                         tally.events[type]);
    print_gauge(out, "objects", tally.latest.objects, "Objects in the latest frame.");
    print_passages(out, &tally.counts);
    print_counter(out, "pictures_encoded_total", pictures_encoded, "JPEGs made for viewers.");
}
