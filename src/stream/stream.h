/* What lies behind the public handle. */
#ifndef SUNDER_STREAM_STREAM_H
#define SUNDER_STREAM_STREAM_H

#include "stream/canvas.h"
#include "stream/objects/backlog.h"
#include "stream/objects/behaviour.h"
#include "stream/replay.h"
#include "stream/survey.h"

typedef struct Recording {
    double end;
    double next_time; /* for a survey, or INFINITY */
    int64_t next_frame;
} Recording;

typedef struct Glancer Glancer;

struct Sunder {
    Arena arena;
    Separator separator;
    Canvas canvas;
    Survey survey;
    bool opening; /* sunder_look_ahead() is still of use */
    bool looks_ahead;
    Recording recording;
    Replay replay;
    Tracker tracker;
    Behaviour behaviour;
    Backlog *backlog; /* NULL unless objects were asked for */
    Glancer *glancer; /* NULL before the first glance */
    bool moved;       /* a result has had motion since the last one */

    Input input;
    bool due;     /* it awaits its result */
    bool flushed; /* and is the last before a break */

    bool timed; /* the next frame follows last_time */
    double last_time;
    int64_t frames;
    const Input *shown; /* whose layers can be rendered */
    SunderResult result;
};

static inline bool valid_picture(const SunderPicture *picture)
{
    return picture && picture->data[0] && !picture->data[1] == !picture->data[2];
}

static inline void take_picture(Sunder *sunder, const SunderPicture *picture)
{
    sdr_take_picture(&sunder->input.frame, &sunder->canvas, &sunder->separator.grid, picture);
    sdr_lap(&sunder->separator.watch, STEP_INPUT);
}

#endif
