/* The last stage: hands the items of one input to each of its outputs. Those of a recording are
 * called in turn, and the first failure ends the run. Those of a stream each get a worker. */
#ifndef SUNDER_CLI_OUTPUTS_OUTPUTS_H
#define SUNDER_CLI_OUTPUTS_OUTPUTS_H

#include "annotation.h"
#include "worker.h"

enum { MAX_OUTPUTS = 16 };

typedef struct Outlet {
    const OutputType *type; /* NULL unless it is open */
    Output output;
    Worker *worker; /* or NULL */
} Outlet;

/* Starts as zeros, but for `context`. Must not move while open. */
typedef struct Outputs {
    OutputContext context;
    unsigned wanted; /* layers */
    bool alpha;      /* the foreground's file takes it */
    Outlet outlets[MAX_OUTPUTS];
    FramePool pictures;
    Annotation *annotation; /* NULL if the overlay has none */
    bool missed;            /* an output failed for a while, and lacks something */
} Outputs;

/* The layers that something shows or is drawn from, of every frame. */
unsigned outputs_wanted(const Arguments *arguments);

/* Whether any reads the input's packets. */
bool outputs_want_history(const Arguments *arguments);

/* In either case, finish and then close. */
bool outputs_open(Outputs *outputs, Error *error);

/* For a frame, first draws its foreground and overlay, where they are wanted. */
bool outputs_add(Outputs *outputs, Item *item, Error *error);

/* Closes all but those that report, which then take input_done. */
bool outputs_finish(Outputs *outputs, Error *error);
bool outputs_close(Outputs *outputs, Error *error);

#endif
