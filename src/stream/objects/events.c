#include "stream/objects/events.h"

#include "base/clamp.h"

/* Times are sums and quotients of floats, so 3 frames at 10 fps may fall just short of 0.3. */
static const double ROUNDING = 1e-6;
/* Until an event is announced, a pause of this many seconds forgets it. Else scattered flickers
 * would add up to one, or pull the start of a real one forward. */
static const double FLICKER_GAP = 0.3;

SunderBox sdr_box_union(SunderBox a, SunderBox b)
{
    if (!a.width || !b.width)
        return a.width ? a : b;
    const int x = imin(a.x, b.x), y = imin(a.y, b.y);
    return (SunderBox){x, y, imax(a.x + a.width, b.x + b.width) - x,
                       imax(a.y + a.height, b.y + b.height) - y};
}

void sdr_motion_flush(MotionEvents *events, EventQueue *queue)
{
    if (events->motion.id)
        sdr_push_event(queue, SUNDER_EVENT_MOTION_END, events->motion);
    events->motion = (SunderEvent){0};
    events->moving = 0;
    events->moved = events->rested = false;
}

void sdr_motion_frame(MotionEvents *events, EventQueue *queue, double time, Moving moving)
{
    const int64_t area = moving.area;
    const double onset = events->rested ? events->last_time : time; /* it set off after that */
    SunderEvent *motion = &events->motion;
    const double gap = motion->id || events->gap < FLICKER_GAP ? events->gap : FLICKER_GAP;
    const bool unbroken = area && events->moved;
    if (motion->peak_area && !unbroken && time - motion->end > gap - (area ? -ROUNDING : ROUNDING))
        sdr_motion_flush(events, queue);
    events->moved = area > 0;
    events->rested = moving.resting && !area;
    events->last_time = time;
    if (!area)
        return;

    if (!motion->peak_area)
        motion->start = onset;
    if (unbroken && moving.sure && events->unsure <= 0)
        events->moving += time - motion->end;
    motion->end = time;
    motion->box = sdr_box_union(motion->box, moving.box);
    motion->peak_area = area > motion->peak_area ? area : motion->peak_area;
    if (!motion->id && moving.sure && events->moving + ROUNDING >= events->min_length) {
        motion->id = ++events->last_id;
        sdr_push_event(queue, SUNDER_EVENT_MOTION_START, *motion);
    }
}
