/* --clips: one video per motion event, from before its start until after its end. They are cut
 * from the input's packets, so their work can lag behind detection without holding it up. */
#ifndef SUNDER_CLI_OUTPUTS_CLIPS_H
#define SUNDER_CLI_OUTPUTS_CLIPS_H

#include "output.h"

extern const OutputType clips_output;

/* The path of this event's clip, or NULL if it has none. A camera's clips are named by the wall
 * clock, others by their time. */
const char *clips_name(char path[PATH_MAX], const OutputContext *context, const Event *event);

#endif
