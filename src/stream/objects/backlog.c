#include "stream/objects/backlog.h"

#include <string.h>

static const double SMOOTHING = 0.3; /* seconds to each side: half a stride, in which legs swing */

Backlog *sdr_backlog_new(Arena *arena, int width, int height, int cell, double delay)
{
    Backlog *backlog = sdr_arena_alloc(arena, 1, sizeof *backlog);
    Record *records = sdr_arena_alloc(arena, MOST_RECORDS, sizeof *records);
    if (!backlog || !records)
        return NULL;
    for (int i = 0; i < MOST_RECORDS; i++) {
        backlog->records[i] = &records[i];
        backlog->list[i] = &backlog->objects[i];
    }
    backlog->delay = delay;
    backlog->cell = (float)cell;
    backlog->borders = (Borders){.width = width, .height = height};
    return backlog;
}

static double time_of(const Backlog *backlog, int64_t frame)
{
    return backlog->frames[frame % HELD_FRAMES].time;
}

static HeldBox hold(const Backlog *backlog, Rect box, bool hidden)
{
    const int width = backlog->borders.width, height = backlog->borders.height;
    const int left = iclamp((int)lrintf(box.left * backlog->cell), 0, width - 1);
    const int top = iclamp((int)lrintf(box.top * backlog->cell), 0, height - 1);
    return (HeldBox){(uint16_t)left, (uint16_t)top,
                     (uint16_t)iclamp((int)lrintf(box.right * backlog->cell), left + 1, width),
                     (uint16_t)iclamp((int)lrintf(box.bottom * backlog->cell), top + 1, height),
                     hidden};
}

static SunderBox box_of(HeldBox held)
{
    return (SunderBox){held.left, held.top, held.right - held.left, held.bottom - held.top};
}

static SunderBox sighted_box(const Backlog *backlog, const Sighting *sighting)
{
    return box_of(hold(backlog, sighting->box, false));
}

/* Adds a sighting, and a steady way to it through the frames that are still held. */
static void extend(Record *record, const Backlog *backlog, const Sighting *to, bool gap)
{
    const Sighting *from = record->trail.count ? last_sighting(&record->trail) : to;
    const int64_t first = from == to ? to->frame : from->frame + 1;
    for (int64_t frame = first > backlog->released ? first : backlog->released; frame <= to->frame;
         frame++) {
        const float rest =
            frame < to->frame ? (float)(to->frame - frame) / (float)(to->frame - from->frame) : 0;
        record->boxes[frame % HELD_FRAMES] =
            hold(backlog, rect_mix(to->box, from->box, rest), frame < to->frame ? gap : to->hidden);
    }
    sdr_trail_add(&record->trail, to);
}

/* NULL if there is no room for a new one. */
static Record *record_for(Backlog *backlog, int64_t id)
{
    int at = backlog->count;
    while (at && backlog->records[at - 1]->id > id)
        at--;
    if (at && backlog->records[at - 1]->id == id)
        return backlog->records[at - 1];
    if (backlog->count == MOST_RECORDS)
        return NULL;
    Record *record = backlog->records[backlog->count];
    memmove(backlog->records + at + 1, backlog->records + at,
            (size_t)(backlog->count++ - at) * sizeof(Record *));
    memset(record, 0, sizeof *record);
    record->id = record->passages.object = id;
    backlog->records[at] = record;
    return record;
}

static void follow(Backlog *backlog, const Track *track)
{
    Record *record = record_for(backlog, track->id);
    if (!record)
        return;
    record->followed = true;
    const int64_t known = record->trail.count ? last_sighting(&record->trail)->frame : -1;
    int first = track->trail.count;
    while (first && track->trail.sightings[first - 1].frame > known)
        first--;
    for (int i = first; i < track->trail.count; i++)
        extend(record, backlog, &track->trail.sightings[i], i == first);
}

static void free_closed(Backlog *backlog)
{
    int kept = 0;
    for (int i = 0; i < backlog->count; i++) {
        Record *record = backlog->records[i];
        if (record->closed)
            continue;
        backlog->records[i] = backlog->records[kept];
        backlog->records[kept++] = record;
    }
    backlog->count = kept;
}

/* The mean over as many frames before as after. Empty if the object is not in the frame. */
static SunderBox final_box(const Backlog *backlog, const Record *record, int64_t frame)
{
    const HeldBox *own = &record->boxes[frame % HELD_FRAMES];
    int sum[4] = {own->left, own->top, own->right, own->bottom}, n = 1;
    for (int i = 1; own->right && i <= SMOOTHED && i <= frame && frame + i < backlog->added; i++) {
        const HeldBox *a = &record->boxes[(frame - i) % HELD_FRAMES];
        const HeldBox *b = &record->boxes[(frame + i) % HELD_FRAMES];
        if (!a->right || !b->right ||
            fabs(time_of(backlog, frame + i) - time_of(backlog, frame - i)) > 2 * SMOOTHING)
            break;
        sum[0] += a->left + b->left;
        sum[1] += a->top + b->top;
        sum[2] += a->right + b->right;
        sum[3] += a->bottom + b->bottom;
        n += 2;
    }
    const int x = (sum[0] + n / 2) / n, y = (sum[1] + n / 2) / n;
    return (SunderBox){x, y, (sum[2] + n / 2) / n - x, (sum[3] + n / 2) / n - y};
}

static SunderPlace place_of(SunderBox box, double time)
{
    return (SunderPlace){time, box.x + box.width / 2, box.y + box.height};
}

/* Lays out the way up to a frame, and returns its length. */
static int trace_path(SunderPlace *path, const Record *record, const Backlog *backlog,
                      int64_t frame, SunderPlace last)
{
    int n = 0;
    for (const Sighting *s = record->trail.sightings; s->frame < frame; s++)
        path[n++] = place_of(sighted_box(backlog, s), s->time);
    path[n] = last;
    return n + 1;
}

static SunderEvent object_event(const Record *record, const Backlog *backlog, const Sighting *at)
{
    return (SunderEvent){.object = record->id,
                         .start = record->trail.sightings->time,
                         .end = at->time,
                         .box = sighted_box(backlog, at)};
}

/* What came before its first frame that is still held may have crossed a border too. */
static void announce(Record *record, EventQueue *events, const Backlog *backlog)
{
    const Sighting *s = record->trail.sightings;
    sdr_push_event(events, SUNDER_EVENT_OBJECT_START, object_event(record, backlog, s));
    for (; s->frame < backlog->released; s++)
        sdr_pass(&record->passages, events, &backlog->borders, sighted_box(backlog, s), s->time);
    record->announced = true;
}

static void close_record(Record *record, EventQueue *events, const Backlog *backlog)
{
    const Sighting *last = last_sighting(&record->trail);
    SunderEvent event = object_event(record, backlog, last);
    sdr_pass_away(&record->passages, events, &backlog->borders, event.box, event.end);
    event.path = record->path;
    event.path_length =
        trace_path(record->path, record, backlog, last->frame, place_of(event.box, event.end));
    sdr_push_event(events, SUNDER_EVENT_OBJECT_END, event);
    record->closed = true;
}

static void close_ended(Backlog *backlog, EventQueue *events)
{
    for (int i = 0; i < backlog->count; i++) {
        Record *record = backlog->records[i];
        if (record->announced && !record->closed && !record->followed &&
            last_sighting(&record->trail)->frame < backlog->released)
            close_record(record, events, backlog);
    }
}

static void release(Backlog *backlog, EventQueue *events)
{
    const int64_t frame = backlog->released;
    for (int i = 0; i < backlog->count; i++) {
        Record *record = backlog->records[i];
        const SunderBox box = final_box(backlog, record, frame);
        if (!box.width)
            continue;
        if (!record->announced)
            announce(record, events, backlog);
        sdr_pass(&record->passages, events, &backlog->borders, box, time_of(backlog, frame));
    }
    backlog->released++;
    close_ended(backlog, events);
}

void sdr_backlog_add(Backlog *backlog, EventQueue *events, const Tracker *tracker, int64_t index)
{
    const int64_t slot = backlog->added % HELD_FRAMES;
    backlog->fetched = backlog->released;
    backlog->frames[slot].index = index;
    backlog->frames[slot].time = tracker->time;
    free_closed(backlog);
    for (int i = 0; i < backlog->count; i++) {
        backlog->records[i]->boxes[slot] = (HeldBox){0};
        backlog->records[i]->followed = false;
    }
    for (int i = 0; i < tracker->count; i++)
        if (tracker->tracks[i]->id)
            follow(backlog, tracker->tracks[i]);
    backlog->added++;

    close_ended(backlog, events);
    while (backlog->released < backlog->added &&
           (backlog->added - backlog->released > SUNDER_MAX_HELD ||
            tracker->time - time_of(backlog, backlog->released) >= backlog->delay))
        release(backlog, events);
}

void sdr_backlog_flush(Backlog *backlog, EventQueue *events)
{
    for (int i = 0; i < backlog->count; i++)
        backlog->records[i]->followed = false;
    close_ended(backlog, events);
    while (backlog->released < backlog->added)
        release(backlog, events);
}

static const SunderTracks *list_objects(Backlog *backlog, int64_t frame)
{
    const double time = time_of(backlog, frame);
    int count = 0;
    for (int i = 0; i < backlog->count; i++) {
        const Record *record = backlog->records[i];
        const SunderBox box = final_box(backlog, record, frame);
        SunderPlace *path = backlog->paths[count];
        if (box.width)
            backlog->objects[count++] = (SunderObject){
                .id = record->id,
                .box = box,
                .hidden = record->boxes[frame % HELD_FRAMES].hidden,
                .start = record->trail.sightings->time,
                .path = path,
                .path_length = trace_path(path, record, backlog, frame, place_of(box, time)),
            };
    }
    backlog->tracks =
        (SunderTracks){backlog->frames[frame % HELD_FRAMES].index, time, count, backlog->list};
    return &backlog->tracks;
}

const SunderTracks *sdr_backlog_next(Backlog *backlog)
{
    return backlog->fetched < backlog->released ? list_objects(backlog, backlog->fetched++) : NULL;
}

const SunderTracks *sdr_backlog_latest(Backlog *backlog)
{
    return list_objects(backlog, backlog->added - 1);
}
