/* Where events and tracks go: the --events file or the table on standard output, and --tracks. One
 * thread may record events while another records the tracks of a file of their own. */
#ifndef SUNDER_CLI_OUTPUTS_EVENT_LOG_H
#define SUNDER_CLI_OUTPUTS_EVENT_LOG_H

#include "cli/arguments/paths.h"
#include "cli/events/tracks.h"
#include "line_file.h"

typedef struct EventLog {
    const Arguments *arguments;
    const char *input; /* its name */
    LineFile events, tracks;
    bool table, heading_printed;
} EventLog;

void event_log_init(EventLog *log, const Arguments *arguments);

/* The next events are those of this input. `paths` must last until they are recorded. */
bool event_log_begin(EventLog *log, const Paths *paths, Error *error);
bool event_log_record(EventLog *log, const Event *event, Error *error);
bool event_log_record_tracks(EventLog *log, const Tracks *tracks, Error *error);
bool event_log_close(EventLog *log, Error *error);

#endif
