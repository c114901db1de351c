/* Turns timestamps as they come (missing, repeated, jittering, jumping) into times that start at 0
 * and always increase. Sound timestamps keep their spacing exactly. All in units of a time base. */
#ifndef SUNDER_VIDEO_READ_TIMELINE_H
#define SUNDER_VIDEO_READ_TIMELINE_H

#include <stdbool.h>
#include <stdint.h>

#define TIMELINE_NO_STAMP INT64_MIN

typedef struct Timeline {
    int64_t max_jitter; /* a step back beyond this is a reset of the clock */
    int64_t max_gap;    /* and so is a step forward beyond this */
    int64_t offset;     /* time minus stamp, once anchored */
    int64_t last, last_stamp;
    int64_t next; /* the time of the next frame if its stamp is no use */
    bool anchored, sought;
} Timeline;

void timeline_init(Timeline *timeline, int64_t max_jitter, int64_t max_gap);

/* The time of the next frame. `duration` is how long it is said to last, at least 1. */
int64_t timeline_place(Timeline *timeline, int64_t stamp, int64_t duration);

/* The next frame comes `pause` after the last, from a clock with another origin. */
void timeline_resume(Timeline *timeline, int64_t pause);

/* The next frame comes from elsewhere on the same clock. */
void timeline_seek(Timeline *timeline);

#endif
