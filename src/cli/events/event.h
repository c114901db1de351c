/* What happens in an input, and how it reads as JSON and in the table. */
#ifndef SUNDER_CLI_EVENTS_EVENT_H
#define SUNDER_CLI_EVENTS_EVENT_H

#include <libavutil/bprint.h>
#include <stdbool.h>

#include "cli/common/json.h"
#include "cli/common/time_text.h"
#include "sunder/sunder.h"

typedef enum EventType {
    EVENT_MOTION_START,
    EVENT_MOTION_END,
    EVENT_SCENE_CHANGE,
    EVENT_OUTLIER_FRAME,
    EVENT_INPUT_LOST,
    EVENT_INPUT_BACK,
    EVENT_INPUT_DONE,
} EventType;

/* How an input ended. */
typedef struct Outcome {
    int64_t frames, damaged, dropped, events;
    int64_t skipped;    /* those of the frames that --quick did not decode */
    double first, last; /* the times of its frames */
    bool stopped;       /* on request, before its end */
    const char *error;  /* NULL unless it failed */
} Outcome;

/* Times are seconds from the input's first frame. */
typedef struct Event {
    EventType type;
    double start; /* of the motion; the time of any other event */
    double end;
    double since; /* less than `start` if the motion was under way at --start */
    double epoch; /* the wall clock at time 0, for a live input; otherwise 0 */
    int64_t id, peak_area;
    SunderBox box;
    const char *clip;       /* the path of the motion's clip, or NULL */
    const Outcome *outcome; /* for EVENT_INPUT_DONE */
} Event;

const char *event_type_name(EventType type);

Json event_to_json(const Event *event, const char *input);

/* Lines without an end. An event that has no row adds nothing. `input` may be NULL. */
void event_table_heading(AVBPrint *out, bool live, bool with_input);
void event_to_row(AVBPrint *out, const Event *event, const char *input);

#endif
