/* --clips: one video per motion event, from before its start until after its end. */
#ifndef SUNDER_CLI_OUTPUTS_CLIPS_H
#define SUNDER_CLI_OUTPUTS_CLIPS_H

#include "cli/arguments/paths.h"
#include "slot.h"

typedef struct Clips Clips;

/* A camera's clips are named by the wall clock, others by their time. NULL without memory. */
Clips *clips_new(const Arguments *arguments, const Paths *paths, const VideoFormat *format,
                 const SinkSettings *sink, bool camera);

bool clips_add_frame(Clips *clips, const Slot *slot, Error *error);

/* Sets the `clip` of a motion event, valid until the next call. */
bool clips_add_event(Clips *clips, Event *event, Error *error);

/* Finishes the clips that are open, and sets *clips to NULL. */
bool clips_close(Clips **clips, Error *error);

#endif
