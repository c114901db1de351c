#include "stream/objects/conduct.h"

static const float MOST_STIRRED = 2; /* seconds */
static const float GLOW_TIME = 0.5f; /* seconds over which that is averaged */

/* A step is a jump if it is longer than this many times what its speed explains, and so many cells.
 */
static const float JUMP_SPEEDS = 2;
static const float JUMP_CELLS = 1.5f;
static const float LEAST_STEP = 0.1f; /* cells: less is rounding */

/* A speck whose box grows this many times at once has been overrun by something else. */
static const float OVERRUN = 4;

/* It has turned once it has come back by this share of its way and so many cells. */
static const float TURN_SHARE = 0.25f;
static const float TURN_CELLS = 1.5f;

/* It is far from home at its own length and this share of the picture's width. Home follows it
 * over so many seconds. */
static const float AWAY_SHARE = 0.1f;
static const float HOME_TIME = 10;
static const float WHOLE = 0.7f; /* share of its length that has to show */

void sdr_conduct_begin(Conduct *c, Rect box, double time)
{
    c->since = time;
    c->origin = c->extent = box;
    c->travel = c->walked = c->stirred = 0;
    c->steps = c->run = 0;
}

/* How far both ends have gone the same way. An end at the picture's rim tells nothing. */
static float shift_of(float from, float to, float new_from, float new_to, int limit)
{
    const bool low = minf(from, new_from) <= 1, high = maxf(to, new_to) >= (float)limit - 1;
    const float first = new_from - from, second = new_to - to;
    if (low != high)
        return fabsf(low ? second : first);
    return first * second > 0 ? minf(fabsf(first), fabsf(second)) : 0;
}

static void go_from_home(Conduct *c, const Sight *sight, Rect seen, float seconds)
{
    const Point at = centre_of(seen);
    const float rate = seconds / (seconds + HOME_TIME);
    const float length = maxf(size_of(seen).x, size_of(seen).y);
    c->length = maxf(mixf(c->length, length, rate), length);
    const bool came_in = isinf(c->stay) && !c->turned && c->travel > length / 2 &&
                         is_at_edge(sight, c->origin) && !is_at_edge(sight, seen);
    const float away = maxf(length, AWAY_SHARE * (float)sight->mask->width);
    const bool whole = length > WHOLE * c->length; /* else its middle tells nothing */
    c->stay = whole && (came_in || distance(c->home, at) > away) ? 0 : c->stay + seconds;
}

void sdr_conduct_add(Conduct *c, const Sight *sight, Rect seen, float speed, float seconds)
{
    if (!c->moved && !is_at_edge(sight, seen) && area_of(seen) > OVERRUN * area_of(c->last))
        sdr_conduct_begin(c, seen, sight->time);
    c->last = seen;
    const Rect from = c->origin;
    const float travel =
        length_of(shift_of(from.left, from.right, seen.left, seen.right, sight->mask->width),
                  shift_of(from.top, from.bottom, seen.top, seen.bottom, sight->mask->height));
    const float gone = travel - c->travel;
    const bool stepped = gone > LEAST_STEP && gone < JUMP_SPEEDS * speed * seconds + JUMP_CELLS;
    c->turned |= -gone > TURN_SHARE * c->travel + TURN_CELLS;
    c->travel = maxf(c->travel, travel);
    c->still = c->now.stirs ? 0 : c->still + seconds;
    c->steps += stepped;
    c->walked += stepped ? gone : 0;
    c->run = c->still > PAUSE ? 0 : c->run + stepped;
    c->stalled = stepped ? 0 : c->stalled + seconds;
    c->stirred = clampf(c->stirred + (c->now.stirs ? seconds : -seconds), 0, MOST_STIRRED);
    c->glowed = mixf(c->glowed, c->now.glow, seconds > 0 ? seconds / (seconds + GLOW_TIME) : 1);
    c->extent = rect_union(c->extent, seen);
    if (!c->moved && !c->appeared && c->still > PAUSE && travel <= 1) {
        sdr_conduct_begin(c, seen, sight->time);
        c->origin = from;
    }
    go_from_home(c, sight, seen, seconds);
}
