/* The progress bar on a terminal, and the summary of an input. */
#ifndef SUNDER_CLI_OUTPUTS_PROGRESS_H
#define SUNDER_CLI_OUTPUTS_PROGRESS_H

#include "cli/events/event.h"

typedef struct Progress {
    int index, count; /* of the input */
    double from, to;  /* seconds of footage; `to` is infinite if unknown */
    double started;   /* clock_now() */
    double next_draw;
} Progress;

/* Redraws the bar if that is due. */
void progress_update(Progress *progress, const Outcome *so_far);

void progress_finish(const Progress *progress, const char *name, const Outcome *outcome);

#endif
