/* Cuts the library's events to the frames from --start on, and numbers them from 1. */
#ifndef SUNDER_CLI_EVENTS_RANGE_H
#define SUNDER_CLI_EVENTS_RANGE_H

#include "event.h"

/* Starts as zeros, but for `start`. */
typedef struct Range {
    double start;
    bool entered;        /* a frame of the range has had its result, first at... */
    double first_frame;  /* ...this time */
    bool moved;          /* and one had motion, first at... */
    double first_motion; /* ...this time */
    bool waiting;        /* `motion` began in the warm-up, and has yet to show in the range */
    bool open;           /* `motion` has been reported */
    Event motion;
    int64_t count;
} Range;

/* Each returns whether there is an event to report, in *event. */
bool range_on_result(Range *range, const SunderResult *result, Event *event);
bool range_on_event(Range *range, const SunderEvent *found, Event *event);

#endif
