#include "seam.h"

#include <math.h>

#define LONGEST_LOSS 10.0 /* seconds for which an object may have been out of sight at the cut */
#define LATE 2.5          /* seconds before the cut in which its job can have missed a passage */
#define FARTHEST 0.75     /* of an object's size: how far two jobs' ideas of its place may differ */
#define MOMENTS 3         /* at which their paths are compared, back from the end... */
#define MOMENT_STEP 0.4   /* ...so many seconds apart */
#define LOSS_COST 0.05    /* sizes for each second before the cut, so that the later end wins */

typedef struct Place {
    double x, y;
} Place;

static Place place_of(SunderBox box)
{
    return (Place){box.x + box.width / 2.0, box.y + box.height};
}

static Place place_at(const Event *event, double time)
{
    const Trail *trail = &event->trail;
    if (!trail->length)
        return place_of(event->box);
    int i = 0;
    while (i < trail->length - 1 && trail->places[i].time < time)
        i++;
    const SunderPlace to = trail->places[i], from = trail->places[i - (i > 0)];
    const double rest =
        time < to.time && from.time < to.time ? (to.time - time) / (to.time - from.time) : 0;
    return (Place){to.x + rest * (from.x - to.x), to.y + rest * (from.y - to.y)};
}

static double sizes_apart(Place a, Place b, SunderBox box)
{
    return hypot(a.x - b.x, a.y - b.y) / fmax(fmax(box.width, box.height), 1);
}

/* Infinite unless they can be one object. Without a warm-up, the two paths share no time. */
static double mismatch(const Seam *seam, const Claim *end, const Claim *start)
{
    const Event *a = &end->event, *b = &start->event;
    if (a->type != EVENT_OBJECT_END || b->type != EVENT_OBJECT_START || end->twin || start->twin ||
        a->end < seam->time - LONGEST_LOSS || b->start > a->end + SEAM_AFTER)
        return INFINITY;
    double apart = 0;
    for (int i = 0; i < MOMENTS; i++) {
        const double time = fmax(a->end - i * MOMENT_STEP, fmax(a->start, b->start));
        apart += sizes_apart(place_at(a, time), place_at(b, time), a->box) / MOMENTS;
    }
    return apart < FARTHEST ? apart + LOSS_COST * (seam->time - a->end) : INFINITY;
}

static void set_twin(const Claims *claims, int64_t object, int64_t twin)
{
    for (Claim *claim = claims->first; claim; claim = claim->next)
        if (claim->event.object == object)
            claim->twin = twin;
}

/* Links a start to the end that suits it best, unless another start suits that end better. */
static bool link_start(const Seam *seam, Claim *start)
{
    Claim *best = NULL;
    double least = INFINITY;
    for (Claim *end = seam->before.first; end; end = end->next) {
        const double cost = mismatch(seam, end, start);
        best = cost < least ? end : best;
        least = fmin(cost, least);
    }
    if (!best)
        return false;
    for (Claim *rival = seam->after.first; rival; rival = rival->next)
        if (mismatch(seam, best, rival) < least)
            return false;
    set_twin(&seam->before, best->event.object, start->event.object);
    set_twin(&seam->after, start->event.object, best->event.object);
    best->dropped = start->dropped = true;
    return true;
}

static bool is_of_zone(const Event *event)
{
    return event->type == EVENT_ZONE_ENTER || event->type == EVENT_ZONE_LEAVE;
}

/* The last time that this object entered or left this zone before `until`, or NULL. */
static const Claim *last_in_zone(const Claims *claims, int64_t object, int zone, double until)
{
    const Claim *last = NULL;
    for (Claim *claim = claims->first; claim; claim = claim->next)
        if (claim->event.object == object && is_of_zone(&claim->event) &&
            claim->event.number == zone && claim->event.start < until)
            last = claim;
    return last;
}

static bool is_last_in_zone(const Claims *claims, const Claim *claim, EventType type, double until)
{
    return claim->event.type == type &&
           claim == last_in_zone(claims, claim->event.object, claim->event.number, until);
}

/* Whether it left a zone only because its job ended. */
static bool stays(const Seam *seam, const Claim *leave)
{
    if (!leave->twin || !is_last_in_zone(&seam->before, leave, EVENT_ZONE_LEAVE, INFINITY))
        return false;
    const Claim *last = last_in_zone(&seam->after, leave->twin, leave->event.number, INFINITY);
    return last && last->event.type == EVENT_ZONE_ENTER &&
           last->event.start <= leave->event.start + SEAM_AFTER;
}

/* Of `strangers`, only crossings: the jobs may disagree on who is who in a crowd. */
static void pair_passages(const Seam *seam, double within, bool strangers)
{
    for (Claim *later = seam->after.first; later; later = later->next) {
        const Event *b = &later->event;
        Claim *best = NULL;
        for (Claim *earlier = seam->before.first; earlier; earlier = earlier->next) {
            const Event *a = &earlier->event;
            const double apart = fabs(a->start - b->start);
            if (!later->paired && !earlier->paired && !earlier->dropped && a->type == b->type &&
                a->number == b->number && a->side == b->side &&
                (strangers ? a->type == EVENT_LINE_CROSS : a->object == later->twin) &&
                apart <= (best ? fabs(best->event.start - b->start) : within))
                best = earlier;
        }
        if (!best)
            continue;
        best->paired = later->paired = later->dropped = true;
        if (b->start >= seam->time && !strangers) { /* the job before could only guess at that */
            best->event.start = best->event.since = b->start;
            best->event.box = b->box;
        }
    }
}

static const Event *find(const Claims *claims, int64_t object, EventType type)
{
    for (Claim *claim = claims->first; claim; claim = claim->next)
        if (claim->event.object == object && claim->event.type == type)
            return &claim->event;
    return NULL;
}

/* Whether the object was still at the border when its job ended, and the next job, which saw what
 * it did then, counts nothing. */
static bool was_taken_back(const Seam *seam, const Claim *claim)
{
    const Event *passage = &claim->event;
    if (!claim->twin || claim->paired ||
        (passage->type != EVENT_LINE_CROSS && passage->type != EVENT_ZONE_ENTER))
        return false;
    const Event *end = find(&seam->before, passage->object, EVENT_OBJECT_END);
    return find(&seam->after, claim->twin, EVENT_OBJECT_START)->start < passage->start &&
           sizes_apart(place_of(passage->box), place_of(end->box), end->box) < FARTHEST;
}

/* The warm-up is for the job before to judge, but for its last moments and for where a new object
 * stands. */
static bool is_overruled(const Seam *seam, const Claim *claim)
{
    return claim->event.type != EVENT_OBJECT_START &&
           claim->event.start < seam->time - (seam->whole ? LATE : 0) &&
           (claim->twin || !is_last_in_zone(&seam->after, claim, EVENT_ZONE_ENTER, seam->time));
}

void seam_close(Seam *seam)
{
    for (bool linked = seam->whole; linked;) {
        linked = false;
        for (Claim *start = seam->after.first; start; start = start->next)
            linked |= link_start(seam, start);
    }
    for (Claim *claim = seam->before.first; claim; claim = claim->next)
        claim->dropped |= stays(seam, claim);
    pair_passages(seam, SEAM_AFTER, false);
    pair_passages(seam, SEAM_AFTER, true);
    pair_passages(seam, LONGEST_LOSS, false);
    for (Claim *claim = seam->before.first; claim; claim = claim->next)
        claim->dropped |= was_taken_back(seam, claim);
    for (Claim *claim = seam->after.first; claim; claim = claim->next)
        claim->dropped |= is_overruled(seam, claim);
}
