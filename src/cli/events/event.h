/* What happens in an input, and how it reads as JSON and in the table. */
#ifndef SUNDER_CLI_EVENTS_EVENT_H
#define SUNDER_CLI_EVENTS_EVENT_H

#include <libavutil/bprint.h>
#include <stdbool.h>

#include "cli/common/json.h"
#include "cli/common/time_text.h"
#include "counts.h"

typedef enum EventType {
    EVENT_MOTION_START,
    EVENT_MOTION_END,
    EVENT_SCENE_CHANGE,
    EVENT_OUTLIER_FRAME,
    EVENT_INPUT_LOST,
    EVENT_INPUT_BACK,
    EVENT_OBJECT_START,
    EVENT_OBJECT_END,
    EVENT_ZONE_ENTER,
    EVENT_ZONE_LEAVE,
    EVENT_LINE_CROSS,
    EVENT_TRACK, /* one box of --tracks; the outputs get those as Tracks */
    EVENT_INPUT_DONE,
} EventType;

/* How an input ended. */
typedef struct Outcome {
    int64_t frames, damaged, dropped, events;
    int64_t skipped;    /* those of the frames that --quick did not decode */
    double first, last; /* the times of its frames */
    bool stopped;       /* on request, before its end */
    const char *error;  /* NULL unless it failed */
    Counts counts;
} Outcome;

/* An object's way, thinned. */
typedef struct Trail {
    int length;
    SunderPlace places[SUNDER_MAX_PATH];
} Trail;

/* Times are seconds from the input's first frame. */
typedef struct Event {
    EventType type;
    double start; /* of a motion or an object; the time of any other event */
    double end;
    double since; /* less than `start` if it was under way at --start */
    double epoch; /* the wall clock at time 0, for a live input; otherwise 0 */
    int64_t id, peak_area;
    SunderBox box;
    const char *clip;       /* the path of the motion's clip, or NULL */
    const Outcome *outcome; /* for EVENT_INPUT_DONE */

    int64_t object;   /* from 1 in each input; 0 for an event of no object */
    int number;       /* of the zone or the line */
    const char *name; /* of that; it outlasts the outputs */
    SunderSide side;  /* of the line, on which the object ends */
    int64_t frame;    /* of EVENT_TRACK, like the next */
    bool hidden;
    Trail trail; /* at an object's end */
} Event;

/* An object's start or end: every output gets these, but they are published only with --objects. */
static inline bool event_is_of_life(const Event *event)
{
    return event->type == EVENT_OBJECT_START || event->type == EVENT_OBJECT_END;
}

void event_count(Counts *counts, const Event *event);

const char *event_type_name(EventType type);

Json event_to_json(const Event *event, const char *input);

/* Lines without an end. An event that has no row adds nothing. `input` may be NULL. With
 * `objects`, there is a column for zones and lines. */
void event_table_heading(AVBPrint *out, bool live, bool with_input, bool objects);
void event_to_row(AVBPrint *out, const Event *event, const char *input, bool objects);

#endif
