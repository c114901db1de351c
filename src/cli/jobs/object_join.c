#include "object_join.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct Living {
    struct Living *next;
    int64_t id;
    double start, since;
    Trail trail; /* in the jobs so far */
    bool inside[SUNDER_MAX_ZONES];
} Living;

/* Where the list holds it, or would. */
static Living **link_to(ObjectJoin *join, int64_t id)
{
    Living **link = &join->living;
    while (*link && (*link)->id != id)
        link = &(*link)->next;
    return link;
}

static void remove_living(Living **link)
{
    Living *living = *link;
    *link = living->next;
    free(living);
}

static void add_claim(ObjectJoin *join, Claims *claims, const Event *event)
{
    Claim *claim = calloc(1, sizeof *claim);
    join->out_of_memory |= !claim;
    if (!claim)
        return;
    claim->event = *event;
    *(claims->last ? &claims->last->next : &claims->first) = claim;
    claims->last = claim;
}

static void free_claims(Claims *claims)
{
    for (Claim *claim = claims->first, *next; claim; claim = next) {
        next = claim->next;
        free(claim);
    }
    *claims = (Claims){0};
}

static void report(ObjectJoin *join, const Event *event)
{
    event_count(&join->counts, event);
    join->report(join->user, event);
}

/* Whatever the jobs disagree on, an object enters and leaves a zone by turns, and leaves last. */
static void release(ObjectJoin *join, const Event *event)
{
    Living **link = link_to(join, event->object), *living = *link;
    if (!living)
        return;
    const bool enters = event->type == EVENT_ZONE_ENTER, ends = event->type == EVENT_OBJECT_END;
    if (enters || event->type == EVENT_ZONE_LEAVE) {
        if (living->inside[event->number] == enters)
            return;
        living->inside[event->number] = enters;
    }
    for (int zone = 0; ends && zone < join->zone_names.count; zone++)
        if (living->inside[zone])
            report(join, &(Event){EVENT_ZONE_LEAVE, event->end, .since = event->end,
                                  .box = event->box, .object = event->object, .number = zone,
                                  .name = join->zone_names.items[zone]});
    report(join, event);
    if (ends)
        remove_living(link);
}

static void hold_or_release(ObjectJoin *join, const Event *event)
{
    if ((event->type == EVENT_OBJECT_END ? event->end : event->start) >= join->end - SEAM_BEFORE)
        add_claim(join, &join->held, event);
    else
        release(join, event);
}

/* How far a place lies from a steady way between its neighbours, times the time between them. */
static double detour(const SunderPlace *p)
{
    const double span = p[1].time - p[-1].time,
                 share = span > 0 ? (p->time - p[-1].time) / span : 0;
    return span * (1 + hypot(p[-1].x + share * (p[1].x - p[-1].x) - p->x,
                             p[-1].y + share * (p[1].y - p[-1].y) - p->y));
}

static void extend_trail(Trail *trail, SunderPlace place)
{
    SunderPlace *places = trail->places;
    if (trail->length == SUNDER_MAX_PATH) {
        int least = 1;
        for (int i = 2; i < trail->length - 1; i++)
            least = detour(&places[i]) < detour(&places[least]) ? i : least;
        memmove(places + least, places + least + 1,
                (size_t)(--trail->length - least) * sizeof place);
    }
    places[trail->length++] = place;
}

static void complete_end(Event *end, Living *living)
{
    Trail *trail = &living->trail;
    const double known = trail->length ? trail->places[trail->length - 1].time : -INFINITY;
    for (int i = 0; i < end->trail.length; i++)
        if (end->trail.places[i].time > known)
            extend_trail(trail, end->trail.places[i]);
    end->start = living->start;
    end->since = living->since;
    end->trail = *trail;
}

int64_t object_join_id(const ObjectJoin *join, int64_t job_id)
{
    int64_t id = join->ids_before + job_id;
    for (const Claim *claim = join->seam.after.first; claim; claim = claim->next) {
        if (claim->event.type != EVENT_OBJECT_START || !claim->twin)
            continue;
        if (claim->event.object == job_id)
            return claim->twin;
        id -= claim->event.object < job_id;
    }
    return id;
}

static void take(ObjectJoin *join, Event event)
{
    event.object = object_join_id(join, event.object);
    event.start = fmax(event.start, join->origin);
    join->last_id = event.object > join->last_id ? event.object : join->last_id;
    Living **link = link_to(join, event.object);
    if (event.type != EVENT_OBJECT_START) {
        if (event.type == EVENT_OBJECT_END && *link)
            complete_end(&event, *link);
        hold_or_release(join, &event);
    } else if (!*link && (*link = malloc(sizeof **link))) {
        **link = (Living){.id = event.object, .start = event.start, .since = event.since};
        event.trail.length = 0;
        report(join, &event);
    } else {
        join->out_of_memory |= !*link;
    }
}

/* Gives it a name that lasts, and that name's number. False for one that its job does not count. */
static bool look_up(const ObjectJoin *join, Event *event)
{
    const TextList *names = event->type == EVENT_LINE_CROSS ? &join->line_names : &join->zone_names;
    if (event->name && (event->number = text_list_find(names, event->name)) >= 0)
        event->name = names->items[event->number];
    return event->number >= 0;
}

static bool is_in_seam(const ObjectJoin *join, const Event *event)
{
    return event->type != EVENT_OBJECT_END && join->seam.time > 0 &&
           event->start < join->seam.time + SEAM_AFTER;
}

void object_join_enter(ObjectJoin *join, double start, double end, bool whole, const Record *done)
{
    if (!join->begun)
        join->origin = start;
    join->begun = true;
    if (record_has_counts(done)) {
        join->counts.zone_names = &join->zone_names;
        join->counts.line_names = &join->line_names;
        join->out_of_memory |= !record_add_names(done, &join->zone_names, &join->line_names);
    }
    free_claims(&join->seam.after);
    join->seam = (Seam){start, whole, .before = join->held};
    join->held = (Claims){0};
    join->end = end;
    join->ids_before = join->last_id;
}

void object_join_show(ObjectJoin *join, const Event *event)
{
    Event own = *event;
    if (is_in_seam(join, event) && look_up(join, &own))
        add_claim(join, &join->seam.after, &own);
}

void object_join_open(ObjectJoin *join)
{
    seam_close(&join->seam);
    for (const Claim *claim = join->seam.before.first; claim; claim = claim->next)
        if (!claim->dropped)
            hold_or_release(join, &claim->event);
    free_claims(&join->seam.before);
    for (const Claim *claim = join->seam.after.first; claim; claim = claim->next)
        if (!claim->dropped)
            take(join, claim->event);
}

void object_join_add(ObjectJoin *join, const Event *event)
{
    Event own = *event;
    if (!is_in_seam(join, event) && look_up(join, &own))
        take(join, own);
}

void object_join_finish(ObjectJoin *join)
{
    for (const Claim *claim = join->held.first; claim; claim = claim->next)
        release(join, &claim->event);
    free_claims(&join->held);
}

void object_join_free(ObjectJoin *join)
{
    free_claims(&join->seam.after);
    while (join->living)
        remove_living(&join->living);
    text_list_free_copies(&join->zone_names);
    text_list_free_copies(&join->line_names);
}
