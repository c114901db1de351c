/* Where events go: the --events file, or the table on standard output. A file that is deleted or
 * renamed, as logrotate does, is begun anew at the next event. */
#ifndef SUNDER_CLI_OUTPUTS_EVENT_LOG_H
#define SUNDER_CLI_OUTPUTS_EVENT_LOG_H

#include "cli/arguments/paths.h"
#include "cli/events/event.h"

typedef struct EventLog {
    const Arguments *arguments;
    const char *input;   /* its name */
    char path[PATH_MAX]; /* "" while no file is open */
    int descriptor;      /* negative after a failure */
    bool table, heading_printed;
} EventLog;

void event_log_init(EventLog *log, const Arguments *arguments);

/* The next events are those of this input. `paths` must last until they are recorded. */
bool event_log_begin(EventLog *log, const Paths *paths, Error *error);
bool event_log_record(EventLog *log, const Event *event, Error *error);
bool event_log_close(EventLog *log, Error *error);

#endif
