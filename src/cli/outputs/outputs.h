/* The last stage: the videos, clips and events of one input. */
#ifndef SUNDER_CLI_OUTPUTS_OUTPUTS_H
#define SUNDER_CLI_OUTPUTS_OUTPUTS_H

#include "clips.h"
#include "event_log.h"

/* Starts as zeros. */
typedef struct Outputs {
    unsigned wanted;
    Sink *sinks[LAYER_COUNT];
    bool alpha; /* the foreground's sink takes it */
    Clips *clips;
    EventLog *log;
    FramePool pictures;
} Outputs;

/* The layers that something shows or is drawn from. */
unsigned outputs_wanted(const Arguments *arguments);

/* Close in either case. */
bool outputs_open(Outputs *outputs, const Arguments *arguments, const Paths *paths,
                  const Source *source, EventLog *log, Error *error);

/* Draws the slot's foreground and overlay, where they are wanted, and writes its layers. */
bool outputs_add_frame(Outputs *outputs, Slot *slot, Error *error);
bool outputs_add_event(Outputs *outputs, Event *event, Error *error);

bool outputs_close(Outputs *outputs, Error *error);

#endif
