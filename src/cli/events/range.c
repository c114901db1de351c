#include "range.h"

static bool report_start(Range *range, Event *event)
{
    if (range->motion.start < range->start)
        range->motion.start = range->first_motion;
    range->motion.id = ++range->count;
    range->waiting = false;
    range->open = true;
    *event = range->motion;
    return true;
}

bool range_on_result(Range *range, const SunderResult *result, Event *event)
{
    if (!range->entered)
        range->first_frame = result->time;
    range->entered = result->time >= range->start;
    if (!range->entered || range->moved || !result->box.width)
        return false;
    range->moved = true;
    range->first_motion = range->motion.end = result->time;
    range->motion.box = result->box;
    return range->waiting && report_start(range, event);
}

bool range_on_event(Range *range, const SunderEvent *found, Event *event)
{
    *event = (Event){
        .start = found->start,
        .since = found->start,
        .end = found->end,
        .box = found->box,
        .peak_area = found->peak_area,
    };
    const bool was_open = range->open;
    switch (found->type) {
    case SUNDER_EVENT_MOTION_START:
        event->type = EVENT_MOTION_START;
        range->motion = *event;
        range->waiting = found->start < range->start && !range->moved;
        if (found->start < range->start && range->moved) /* it was under way before it counted */
            range->first_motion = range->first_frame;
        return !range->waiting && report_start(range, event);
    case SUNDER_EVENT_MOTION_END:
        event->type = EVENT_MOTION_END;
        event->id = range->motion.id;
        event->start = range->motion.start;
        event->since = range->motion.since;
        if (event->end < event->start)
            event->end = event->start;
        range->waiting = range->open = false;
        return was_open;
    case SUNDER_EVENT_SCENE_CHANGE: event->type = EVENT_SCENE_CHANGE; break;
    case SUNDER_EVENT_OUTLIER_FRAME: event->type = EVENT_OUTLIER_FRAME; break;
    default: return false;
    }
    /* By when it is known, not when it happened: the range before may have ended too soon to tell.
     */
    return range->entered;
}
