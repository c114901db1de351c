/* Turns the motion of single frames into events, and queues all events for the caller. */
#ifndef SUNDER_STREAM_EVENTS_H
#define SUNDER_STREAM_EVENTS_H

#include <stdbool.h>

#include "sunder/sunder.h"

/* Every frame of a window may bring one event before the first is fetched. */
enum { EVENT_QUEUE = SUNDER_MAX_WINDOW + 8 };

typedef struct Events {
    double min_length, gap; /* seconds */
    SunderEvent motion;     /* under way if its peak_area is not 0; announced if its id is not 0 */
    double moving;          /* seconds of it so far */
    double unsure; /* seconds to come in which motion can begin an event, but not make one */
    bool moved;    /* in the last frame */
    int64_t last_id;
    SunderEvent queue[EVENT_QUEUE];
    int first, count;
} Events;

/* Takes one frame's motion; `area` is 0 without any. */
void sdr_events_frame(Events *events, double time, SunderBox box, int64_t area);

/* Ends the motion that is under way. */
void sdr_events_flush(Events *events);

/* Queues an event that has nothing but times. */
void sdr_events_note(Events *events, SunderEventType type, double start, double end);

/* The oldest event, or NULL. A caller that never asks loses the oldest. */
const SunderEvent *sdr_events_next(Events *events);

/* The smallest box around both; one without width is empty. */
SunderBox sdr_box_union(SunderBox a, SunderBox b);

#endif
