#include "timeline.h"

#define MAX_STAMP (INT64_C(1) << 60) /* beyond this, sums could overflow */

void timeline_init(Timeline *timeline, int64_t max_jitter, int64_t max_gap)
{
    *timeline = (Timeline){
        .max_jitter = max_jitter,
        .max_gap = max_gap,
        .last = -1,
        .last_stamp = TIMELINE_NO_STAMP,
    };
}

static int64_t follow(Timeline *timeline, int64_t stamp)
{
    const int64_t time = stamp + timeline->offset, step = time - timeline->last;
    if (timeline->anchored) {
        if (timeline->sought || (step > 0 && step <= timeline->max_gap))
            return time;
        if (step <= 0 && -step <= timeline->max_jitter) /* half steps, until the stamps catch up */
            return timeline->last + (timeline->next - timeline->last + 1) / 2;
    }
    timeline->anchored = true;
    timeline->offset = timeline->next - stamp;
    return timeline->next;
}

int64_t timeline_place(Timeline *timeline, int64_t stamp, int64_t duration)
{
    const bool usable = stamp > -MAX_STAMP && stamp < MAX_STAMP &&
                        (stamp != timeline->last_stamp || timeline->sought);
    const int64_t time = usable ? follow(timeline, stamp) : timeline->next;
    timeline->last = time;
    timeline->next = time + duration;
    if (usable) {
        timeline->last_stamp = stamp;
        timeline->sought = false;
    }
    return time;
}

void timeline_resume(Timeline *timeline, int64_t pause)
{
    timeline->anchored = false;
    timeline->last_stamp = TIMELINE_NO_STAMP;
    if (timeline->last + pause > timeline->next)
        timeline->next = timeline->last + pause;
}

void timeline_seek(Timeline *timeline)
{
    timeline->sought = true;
}
