/* The objects as the caller gets them. Their boxes are held back for a while, in which gaps are
 * filled in; then they are final, and raise their events. */
#ifndef SUNDER_STREAM_OBJECTS_BACKLOG_H
#define SUNDER_STREAM_OBJECTS_BACKLOG_H

#include "stream/objects/passages.h"
#include "stream/objects/tracker.h"

/* A box is smoothed over this many frames to each side at most. */
enum { SMOOTHED = 4, HELD_FRAMES = SUNDER_MAX_HELD + 2 * SMOOTHED };
/* Objects that have ended are held back too. */
enum { MOST_RECORDS = 4 * SUNDER_MAX_OBJECTS };

typedef struct HeldBox {
    uint16_t left, top, right, bottom; /* pixels; all 0 for none */
    bool hidden;
} HeldBox;

typedef struct Record {
    int64_t id;
    Trail trail;
    bool followed; /* the tracker still has it */
    bool announced, closed;
    Passages passages;
    SunderPlace path[SUNDER_MAX_PATH]; /* of its last event */
    HeldBox boxes[HELD_FRAMES];
} Record;

typedef struct Backlog {
    double delay; /* seconds */
    float cell;   /* pixels */
    Borders borders;

    struct {
        int64_t index;
        double time;
    } frames[HELD_FRAMES];
    int64_t added, released, fetched; /* the next frame for each */

    Record *records[MOST_RECORDS]; /* those in use by their ids, then the free ones */
    int count;

    SunderTracks tracks; /* handed out */
    SunderObject objects[MOST_RECORDS];
    SunderPlace paths[MOST_RECORDS][SUNDER_MAX_PATH];
    const SunderObject *list[MOST_RECORDS];
} Backlog;

/* For an input of this size, whose cells are `cell` pixels wide. NULL without memory. */
Backlog *sdr_backlog_new(Arena *arena, int width, int height, int cell, double delay);

/* Takes the tracker's latest frame, which is the result `index`, and releases what is old enough.
 */
void sdr_backlog_add(Backlog *backlog, EventQueue *events, const Tracker *tracker, int64_t index);

/* Releases all frames, and ends all objects. */
void sdr_backlog_flush(Backlog *backlog, EventQueue *events);

/* The next frame that was released, or NULL. */
const SunderTracks *sdr_backlog_next(Backlog *backlog);

/* The latest frame, as it stands. */
const SunderTracks *sdr_backlog_latest(Backlog *backlog);

#endif
