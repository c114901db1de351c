#include "roster.h"

#include <stdlib.h>
#include <string.h>

/* After this much of the range, the library has confirmed the passages of the warm-up. */
#define SETTLING_SECONDS 3.0

typedef struct Member {
    struct Member *next;
    int64_t key; /* the library's id */
    int64_t id;  /* ours, or 0 while it is only in the warm-up */
    bool seen;   /* in a final frame of the range, which `start` describes */
    bool introduced;
    Event start;
    SunderEvent *early; /* its passages in the warm-up, until it is introduced */
    int early_count;
} Member;

/* Where the list holds it, or would. */
static Member **link_to(Roster *roster, int64_t key)
{
    Member **link = &roster->members;
    while (*link && (*link)->key != key)
        link = &(*link)->next;
    return link;
}

/* Adds it if it is new. */
static Member *member_at(Member **link, int64_t key)
{
    if (!*link && (*link = calloc(1, sizeof **link)))
        (*link)->key = key;
    return *link;
}

static void remove_member(Member **link)
{
    Member *member = *link;
    *link = member->next;
    free(member->early);
    free(member);
}

static Trail trail_of(const SunderPlace *path, int length)
{
    Trail trail = {.length = length};
    memcpy(trail.places, path, (size_t)length * sizeof *path);
    return trail;
}

static void note_start(const Roster *roster, Member *member, const SunderObject *object,
                       double time)
{
    const bool under_way = object->start < roster->arguments->start;
    const bool cut = under_way && !roster->arguments->for_merge;
    const SunderBox box = cut ? object->box : member->start.box; /* else that of its start event */
    member->seen = true;
    member->start = (Event){
        EVENT_OBJECT_START,     cut ? time : object->start, .since = object->start,
        .epoch = roster->epoch, .object = member->id,       .box = box,
    };
    if (under_way && !cut)
        member->start.trail = trail_of(object->path, object->path_length);
}

static bool copy_tracks(Roster *roster, const SunderTracks *found, bool final, AVBufferRef **buffer)
{
    if (!found->count)
        return true;
    *buffer = av_buffer_alloc(sizeof(Tracks) + (size_t)found->count * sizeof(TrackedObject));
    if (!*buffer)
        return false;
    Tracks *tracks = (Tracks *)(*buffer)->data;
    *tracks =
        (Tracks){found->index - roster->first_index + 1, found->time, roster->epoch, found->count};
    for (int i = 0; i < found->count; i++) {
        const SunderObject *object = found->objects[i];
        Member *member = member_at(link_to(roster, object->id), object->id);
        if (!member) {
            av_buffer_unref(buffer);
            return false;
        }
        if (!member->id)
            member->id = ++roster->last_id;
        if (final && !member->seen)
            note_start(roster, member, object, found->time);
        tracks->objects[i] = (TrackedObject){member->id, object->box, object->hidden != 0,
                                             trail_of(object->path, object->path_length)};
    }
    return true;
}

bool roster_on_result(Roster *roster, const SunderTracks *current, AVBufferRef **tracks)
{
    if (!roster->entered)
        roster->first_index = current->index;
    roster->entered = true;
    *tracks = NULL;
    return copy_tracks(roster, current, false, tracks);
}

bool roster_on_tracks(Roster *roster, const SunderTracks *final, AVBufferRef **tracks)
{
    roster->final_time = final->time;
    *tracks = NULL;
    return final->time < roster->arguments->start || copy_tracks(roster, final, true, tracks);
}

static void report_passage(const Roster *roster, const Member *member, const SunderEvent *found)
{
    const Arguments *arguments = roster->arguments;
    const bool crossing = found->type == SUNDER_EVENT_LINE_CROSS;
    Event event = {
        crossing                                 ? EVENT_LINE_CROSS
        : found->type == SUNDER_EVENT_ZONE_ENTER ? EVENT_ZONE_ENTER
                                                 : EVENT_ZONE_LEAVE,
        found->start,
        .since = found->start,
        .epoch = roster->epoch,
        .object = member->id,
        .box = found->box,
        .number = found->number,
        .name = (crossing ? &arguments->lines : &arguments->zones)->names.items[found->number],
        .side = found->side,
    };
    if (found->start < arguments->start && !arguments->for_merge) {
        if (crossing)
            return;
        event.start = member->start.start;
        event.box = member->start.box;
    }
    roster->report(roster->user, &event);
}

/* Whether it left the zone of this early passage in the warm-up too. */
static bool has_left(const Member *member, int passage)
{
    for (int i = passage; i < member->early_count; i++)
        if (member->early[i].type == SUNDER_EVENT_ZONE_LEAVE &&
            member->early[i].number == member->early[passage].number)
            return true;
    return false;
}

static void introduce(const Roster *roster, Member *member)
{
    if (member->introduced || !member->seen)
        return;
    member->introduced = true;
    roster->report(roster->user, &member->start);
    for (int i = 0; i < member->early_count; i++)
        if (roster->arguments->for_merge || !has_left(member, i))
            report_passage(roster, member, &member->early[i]);
}

static bool keep_early(Member *member, const SunderEvent *found)
{
    SunderEvent *early =
        reallocarray(member->early, (size_t)member->early_count + 1, sizeof *early);
    if (!early)
        return false;
    early[member->early_count++] = *found;
    member->early = early;
    return true;
}

static void report_end(const Roster *roster, const Member *member, const SunderEvent *found)
{
    Event event = member->start;
    event.type = EVENT_OBJECT_END;
    event.end = found->end;
    event.box = found->box;
    event.trail = trail_of(found->path, found->path_length);
    roster->report(roster->user, &event);
}

bool roster_on_event(Roster *roster, const SunderEvent *found)
{
    if (!found->object)
        return true;
    Member **link = link_to(roster, found->object), *member = member_at(link, found->object);
    if (!member)
        return false;
    const bool early = found->start < roster->arguments->start;
    if (found->type == SUNDER_EVENT_OBJECT_START && (!early || roster->arguments->for_merge))
        member->start.box = found->box;
    if (!early || found->type == SUNDER_EVENT_OBJECT_END)
        introduce(roster, member);
    switch (found->type) {
    case SUNDER_EVENT_OBJECT_END:
        if (member->introduced)
            report_end(roster, member, found);
        remove_member(link);
        break;
    case SUNDER_EVENT_ZONE_ENTER:
    case SUNDER_EVENT_ZONE_LEAVE:
    case SUNDER_EVENT_LINE_CROSS:
        if (!member->introduced)
            return keep_early(member, found);
        report_passage(roster, member, found);
        break;
    default: break;
    }
    return true;
}

void roster_catch_up(Roster *roster)
{
    if (roster->final_time < roster->arguments->start + SETTLING_SECONDS)
        return;
    for (Member *member = roster->members; member; member = member->next)
        introduce(roster, member);
}

void roster_free(Roster *roster)
{
    while (roster->members)
        remove_member(&roster->members);
}
