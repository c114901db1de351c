/* The file of a plan's --tracks, which `sunder merge` writes from the boxes in the jobs' events. */
#ifndef SUNDER_CLI_JOBS_MERGED_TRACKS_H
#define SUNDER_CLI_JOBS_MERGED_TRACKS_H

#include "cli/arguments/arguments.h"
#include "cli/events/event.h"
#include "cli/outputs/line_file.h"

/* Starts as zeros. */
typedef struct MergedTracks {
    LineFile file;
    LineFormat format;
    AVBPrint lines; /* that wait to be written */
    bool failed;
    Error error;
} MergedTracks;

/* The next boxes are of this input. `pattern` is the option's value, or NULL without one. */
bool merged_tracks_begin(MergedTracks *tracks, const char *pattern, const char *input, bool force,
                         Error *error);
void merged_tracks_add(MergedTracks *tracks, const Event *box, const char *input);

/* After each input that was begun. False if any of its boxes could not be written. */
bool merged_tracks_end(MergedTracks *tracks, Error *error);
bool merged_tracks_close(MergedTracks *tracks, Error *error);

#endif
