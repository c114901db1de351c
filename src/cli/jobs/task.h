/* One line of a plan, as `sunder merge` reads it back. */
#ifndef SUNDER_CLI_JOBS_TASK_H
#define SUNDER_CLI_JOBS_TASK_H

#include "join.h"

typedef struct Task {
    int number;       /* its line in the plan, from 1, which is its index in a Slurm array */
    const char *line; /* as written */
    char *words;      /* a copy, split; `input` and `events` point into it */
    const char *input, *events;
    Stretch stretch;
    const char *tracks, *report, *report_part; /* options' values, or NULL; in `words` too */
    TextList command;                          /* those words, up to the input */
    bool force;
} Task;

/* Fills in what follows `line`. A job ends with `-- INPUT > EVENTS`; a blank line or a comment
 * leaves task->input NULL. Free in either case. */
bool task_read(Task *task, Error *error);
void task_free(Task *task);

#endif
