/* Turns the events of an input's consecutive ranges into those of one run, on standard output. */
#ifndef SUNDER_CLI_JOBS_JOIN_H
#define SUNDER_CLI_JOBS_JOIN_H

#include "cli/common/text.h"
#include "cli/events/record.h"

/* One job's share of an input, and the settings that made its events. */
typedef struct Stretch {
    double start, end, event_gap, min_length;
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
    Outcome outcome;
    bool out_of_memory;
} Join;

void join_begin(Join *join, const char *input);

/* The next records are of this stretch. Leave out a stretch that has none. */
void join_enter(Join *join, const Stretch *stretch);
void join_add(Join *join, const Record *record, const char *line);

/* Prints `input_done`, as failed unless `error` is NULL. False if memory ran out on the way. */
bool join_end(Join *join, const char *error);

#endif
