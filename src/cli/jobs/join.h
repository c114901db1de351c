/* Turns the events of an input's consecutive ranges into those of one run, on standard output. */
#ifndef SUNDER_CLI_JOBS_JOIN_H
#define SUNDER_CLI_JOBS_JOIN_H

#include "cli/common/text.h"
#include "cli/events/record.h"
#include "cli/pages/report/report.h"
#include "merged_tracks.h"
#include "object_join.h"

/* One job's share of an input, and the settings that made its events. */
typedef struct Stretch {
    double start, end, event_gap, min_length;
    bool objects; /* --objects */
} Stretch;

typedef struct Join {
    const char *input; /* its name */
    Stretch stretch;
    bool seamless;  /* the events of the stretch before this one are known */
    bool moved;     /* this one has had motion */
    Event motion;   /* the latest; its `id` is that of the last one printed */
    bool held;      /* its end is not printed yet, since the next stretch may continue it */
    TextList clips; /* of the latest motion, from each of its stretches; copies */
    double latest[EVENT_INPUT_DONE]; /* the time of each type's last event */
    ObjectJoin objects;
    MergedTracks *tracks;
    Report *report; /* gets the events too; may be NULL */
    Outcome outcome;
    bool out_of_memory;
} Join;

/* It must not move from then on. */
void join_begin(Join *join, const char *input, MergedTracks *tracks, Report *report);

/* For each stretch that has records: enter it with its last one, show them all, open it, and then
 * add them all. */
void join_enter(Join *join, const Stretch *stretch, const Record *done);
void join_show(Join *join, const Record *record);
void join_open(Join *join);
void join_add(Join *join, const Record *record, const char *line);

/* The merged id of an object of the open stretch. */
int64_t join_object_id(const Join *join, int64_t job_id);

/* Prints `input_done`, as failed unless `error` is NULL. False if memory ran out on the way. */
bool join_end(Join *join, const char *error);

#endif
