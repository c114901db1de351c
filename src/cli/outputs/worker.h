/* Runs one output of a live input on a thread of its own, so that it can delay nothing else. The
 * worker reports a failure or a stall when it begins and when it ends, and keeps trying. */
#ifndef SUNDER_CLI_OUTPUTS_WORKER_H
#define SUNDER_CLI_OUTPUTS_WORKER_H

#include "output.h"

typedef struct Worker Worker;

/* The output is open, and belongs to the worker until it stops. NULL on failure. */
Worker *worker_start(const OutputType *type, Output *output);

/* Takes a copy of the item. For a camera this never waits: an output that is behind misses frames,
 * and only after thousands of them events. False, with the error, once the run has to end. */
bool worker_post(Worker *worker, const Item *item, Error *error);

/* Reports an output that has been stuck in one item for long. */
void worker_watch(Worker *worker);

/* Lets it finish its items and close the output. False if it was still failing then. Sets *missed
 * if an earlier failure has cost anything. */
bool worker_stop(Worker **worker, bool *missed, Error *error);

#endif
