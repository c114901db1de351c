/* Events and tracks as the lines of a file. */
#ifndef SUNDER_CLI_EVENTS_EVENT_TEXT_H
#define SUNDER_CLI_EVENTS_EVENT_TEXT_H

#include "cli/arguments/arguments.h"
#include "event.h"

/* The first line of such a file, with its end, or "". */
const char *event_text_heading(LineFormat format, bool of_tracks);

/* Adds one line with its end. FORMAT_MOT is for an EVENT_TRACK. False if memory ran out. */
bool event_text_add(AVBPrint *out, LineFormat format, const Event *event, const char *input);

#endif
