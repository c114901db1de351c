/* The first stage: frames and news of the connection out of the source. */
#ifndef SUNDER_CLI_SEPARATE_READING_H
#define SUNDER_CLI_SEPARATE_READING_H

#include "cli/arguments/arguments.h"
#include "video/queue.h"

typedef struct Reading {
    /* Set by the caller, on zeros. */
    const Arguments *arguments;
    Source *source;
    Queue *spare;   /* of Slot * */
    Queue *out;     /* of Item */
    Queue *answers; /* of bool: whether an ITEM_GLANCE was calm */
    bool *warned;   /* of what --quick can miss */

    /* To read once its thread has ended. */
    bool failed;
    Error error;
} Reading;

/* A thread's function: runs until the input or the range ends or `out` is closed, and closes it. */
void *reading_run(void *reading);

#endif
