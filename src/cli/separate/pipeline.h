/* One input from end to end, on three threads:
 *
 *     reader --decoded--> separation --results--> outputs and window (the main thread)
 *        ^---------------------spare slots-----------'
 *
 * The queues are short and a full one makes the stage before it wait. Only a camera's source drops
 * frames, when it has been kept waiting for too long. A stream's outputs have further threads.
 * Under --quick the reader also waits for the separation's answer to each glance. */
#ifndef SUNDER_CLI_SEPARATE_PIPELINE_H
#define SUNDER_CLI_SEPARATE_PIPELINE_H

#include "cli/outputs/event_log.h"
#include "cli/outputs/mqtt.h"
#include "cli/outputs/viewer.h"
#include "cli/pages/live/site.h"
#include "cli/pages/report/report.h"
#include "model_store.h"

/* What the inputs of a run share. */
typedef struct Run {
    const Arguments *arguments;
    Hardware hardware;
    ModelStore model;
    EventLog log;
    Mqtt *mqtt;
    Report report; /* of the inputs in a row that share its path */
    Site *site;    /* NULL without --serve */
    Viewer viewer;
    Controls controls;
    Stats stats;
    bool warned; /* of what --quick can miss */
    bool missed; /* an output failed for a while, and lacks something */
} Run;

typedef enum InputStatus {
    INPUT_WHOLE,
    INPUT_DAMAGED,
    INPUT_UNREADABLE, /* the next input may fare better */
    INPUT_MISFIT,     /* a zone or a line lies outside its picture */
    INPUT_UNWRITABLE, /* the run cannot go on */
} InputStatus;

/* Reports the input's end, whatever it is, on standard error and as an event. */
InputStatus pipeline_run(Run *run, int index, const Paths *paths);

#endif
