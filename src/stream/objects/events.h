/* Turns the motion of single frames into events. */
#ifndef SUNDER_STREAM_OBJECTS_EVENTS_H
#define SUNDER_STREAM_OBJECTS_EVENTS_H

#include <stdbool.h>

#include "stream/core/event_queue.h"

typedef struct MotionEvents {
    double min_length, gap; /* seconds */
    SunderEvent motion;     /* under way if its peak_area is not 0; announced if its id is not 0 */
    double moving;          /* seconds of it so far */
    double unsure;   /* seconds to come in which motion can begin an event, but not make one */
    double last_end; /* of the event before, if it `follows` one */
    bool follows;
    bool moved; /* in the last frame */
    int64_t last_id;
} MotionEvents;

/* The things of one frame that count as motion. */
typedef struct Moving {
    SunderBox box; /* around them, ever since they set off */
    int64_t area;  /* pixels; 0 without any */
    double since;  /* when the first of them set off */
    double lasted; /* seconds of motion that they stand for, whatever came before */
} Moving;

void sdr_motion_frame(MotionEvents *events, EventQueue *queue, double time, Moving moving);

/* Ends the motion that is under way. The next frame may have any time. */
void sdr_motion_flush(MotionEvents *events, EventQueue *queue);

/* The smallest box around both; one without width is empty. */
SunderBox sdr_box_union(SunderBox a, SunderBox b);

#endif
