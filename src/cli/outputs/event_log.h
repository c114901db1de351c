/* Where events go: the --events file, or the table on standard output. Every event of a run passes
 * through journal_record(), in order and on the main thread. */
#ifndef SUNDER_CLI_OUTPUTS_EVENT_LOG_H
#define SUNDER_CLI_OUTPUTS_EVENT_LOG_H

#include "cli/arguments/paths.h"
#include "cli/events/event.h"

typedef struct Journal {
    const Arguments *arguments;
    const char *input;   /* its name */
    char path[PATH_MAX]; /* "" while no file is open */
    int descriptor;
    Mqtt *mqtt; /* gets every event too */
    bool table, heading_printed;
} Journal;

void journal_init(Journal *journal, const Arguments *arguments);

/* The next events are those of this input. `paths` must last until they are recorded. */
bool journal_begin(Journal *journal, const Paths *paths, Error *error);
bool journal_record(Journal *journal, const Event *event, Error *error);
bool journal_close(Journal *journal, Error *error);

#endif
