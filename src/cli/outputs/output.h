/* What an output is. To add one, define an OutputType and list it in outputs.c.
 *
 * An output needs no locks, and need not know whether it has a thread: its calls come one at a time
 * and its items in order. A live input may leave frames out for one that is slow or failing. */
#ifndef SUNDER_CLI_OUTPUTS_OUTPUT_H
#define SUNDER_CLI_OUTPUTS_OUTPUT_H

#include "cli/arguments/paths.h"
#include "cli/pages/live/site.h"
#include "cli/pages/report/report.h"
#include "event_log.h"
#include "mqtt.h"
#include "slot.h"

/* What the outputs of one input share. */
typedef struct OutputContext {
    const Arguments *arguments;
    const Paths *paths;
    const VideoFormat *format; /* NULL if the input could not be opened */
    const Borders *borders;    /* the zones and lines, if it could */
    SinkSettings sink;
    bool camera;            /* does not wait for any output */
    bool live;              /* a failing output is tried again, and does not end the run */
    PacketHistory *history; /* NULL unless an output reads packets */
    EventLog *log;
    Mqtt *mqtt;
    Report *report; /* NULL without --report */
    Site *site;     /* NULL without --serve */
} OutputContext;

typedef struct Output {
    const OutputContext *context;
    int index;        /* of its path, or PATH_COUNT */
    const char *path; /* "" if it has none */
    void *state;      /* the type's `size` bytes, which start as zeros */
} Output;

typedef enum OutputPace {
    PACE_INSTANT, /* never waits for anything */
    PACE_PROMPT,  /* may wait for a disk or a pipe */
    PACE_PATIENT, /* heavy work from the history, which can wait for a free processor */
} OutputPace;

typedef struct OutputType {
    size_t size;
    unsigned takes;  /* ItemKinds. A frame has the layer of the output's path, if that is a layer */
    unsigned layers; /* further ones that it reads, if a frame has them */
    OutputPace pace;
    bool reports; /* also of an input that cannot be opened; it gets input_done */

    /* Each may be NULL. Without the first, it is wanted if it has a path. */
    bool (*is_wanted)(const Output *output);
    bool (*open)(Output *output, Error *error);
    /* After a failure on a live input it is called again later: with the same item, unless that
     * is a picture or has been superseded. */
    bool (*add)(Output *output, const Item *item, Error *error);
    bool (*close)(Output *output, Error *error); /* also after a failure to open */
} OutputType;

static inline unsigned output_layers(const OutputType *type, const Output *output)
{
    const bool own = (type->takes & ITEM_FRAME) && output->index < LAYER_COUNT;
    return type->layers | (own ? layer_bit((Layer)output->index) : 0);
}

#endif
