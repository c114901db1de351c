/* What lies behind the public handle. */
#ifndef SUNDER_STREAM_STREAM_H
#define SUNDER_STREAM_STREAM_H

#include "stream/canvas.h"
#include "stream/objects/backlog.h"
#include "stream/replay.h"
#include "stream/survey.h"

typedef struct Recording {
    double end;
    double next_time; /* for a survey, or INFINITY */
    int64_t next_frame;
} Recording;

struct Sunder {
    Arena arena;
    Separator separator;
    Canvas canvas;
    Survey survey;
    bool opening; /* sunder_look_ahead() is still of use */
    bool looks_ahead;
    Recording recording;
    Replay replay;
    double min_area;
    Tracker tracker;
    Backlog *backlog; /* NULL unless objects were asked for */

    Input input;
    bool due;     /* it awaits its result */
    bool flushed; /* and is the last before a break */

    bool timed; /* the next frame follows last_time */
    double last_time;
    int64_t frames;
    const Input *shown; /* whose layers can be rendered */
    SunderResult result;
};

#endif
