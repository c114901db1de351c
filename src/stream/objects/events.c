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

const SunderEvent *sdr_events_next(Events *events)
{
    if (!events->count)
        return NULL;
    const SunderEvent *event = &events->queue[events->first];
    events->first = (events->first + 1) % EVENT_QUEUE;
    events->count--;
    return event;
}

static void push(Events *events, SunderEvent event, SunderEventType type)
{
    if (events->count == EVENT_QUEUE)
        sdr_events_next(events);
    event.type = type;
    events->queue[(events->first + events->count++) % EVENT_QUEUE] = event;
}

void sdr_events_note(Events *events, SunderEventType type, double start, double end)
{
    push(events, (SunderEvent){.start = start, .end = end}, type);
}

void sdr_events_flush(Events *events)
{
    if (events->motion.id)
        push(events, events->motion, SUNDER_EVENT_MOTION_END);
    events->motion = (SunderEvent){0};
    events->moving = 0;
    events->moved = false;
}

void sdr_events_frame(Events *events, double time, SunderBox box, int64_t area)
{
    SunderEvent *motion = &events->motion;
    const double gap = motion->id || events->gap < FLICKER_GAP ? events->gap : FLICKER_GAP;
    const bool unbroken = area && events->moved;
    if (motion->peak_area && !unbroken && time - motion->end > gap - (area ? -ROUNDING : ROUNDING))
        sdr_events_flush(events);
    events->moved = area > 0;
    if (!area)
        return;

    if (!motion->peak_area)
        motion->start = time;
    if (unbroken && events->unsure <= 0)
        events->moving += time - motion->end;
    motion->end = time;
    motion->box = sdr_box_union(motion->box, box);
    motion->peak_area = area > motion->peak_area ? area : motion->peak_area;
    if (!motion->id && events->moving + ROUNDING >= events->min_length) {
        motion->id = ++events->last_id;
        push(events, *motion, SUNDER_EVENT_MOTION_START);
    }
}
