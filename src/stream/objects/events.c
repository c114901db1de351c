#include "stream/objects/events.h"

#include <math.h>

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

static void end_motion(MotionEvents *events, EventQueue *queue)
{
    if (events->motion.id) {
        sdr_push_event(queue, SUNDER_EVENT_MOTION_END, events->motion);
        events->last_end = events->motion.end;
        events->follows = true;
    }
    events->motion = (SunderEvent){0};
    events->moving = 0;
    events->moved = false;
}

void sdr_motion_flush(MotionEvents *events, EventQueue *queue)
{
    end_motion(events, queue);
    events->follows = false;
}

void sdr_motion_frame(MotionEvents *events, EventQueue *queue, double time, Moving moving)
{
    const int64_t area = moving.area;
    SunderEvent *motion = &events->motion;
    const double gap = motion->id || events->gap < FLICKER_GAP ? events->gap : FLICKER_GAP;
    const bool unbroken = area && events->moved;
    if (motion->peak_area && !unbroken && time - motion->end > gap - (area ? -ROUNDING : ROUNDING))
        end_motion(events, queue);
    events->moved = area > 0;
    if (!area)
        return;

    const double earliest =
        events->follows ? fmin(events->last_end + events->gap, time) : -INFINITY;
    if (!motion->id)
        motion->start =
            fmin(fmax(moving.since, earliest), motion->peak_area ? motion->start : time);
    if (events->unsure <= 0)
        events->moving = fmax(events->moving + (unbroken ? time - motion->end : 0), moving.lasted);
    motion->end = time;
    motion->box = sdr_box_union(motion->box, moving.box);
    motion->peak_area = area > motion->peak_area ? area : motion->peak_area;
    if (!motion->id && events->moving + ROUNDING >= events->min_length) {
        motion->id = ++events->last_id;
        sdr_push_event(queue, SUNDER_EVENT_MOTION_START, *motion);
    }
}
