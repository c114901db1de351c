/* When frames join the window, when it is solved, and what the model takes from that. */
#ifndef SUNDER_STREAM_WINDOW_SCHEDULE_H
#define SUNDER_STREAM_WINDOW_SCHEDULE_H

#include "stream/separator.h"

/* Above 1 while the model does not explain the light. */
float sdr_strangeness(const Separator *s);

/* After a frame has been separated, `seconds` after the last. */
void sdr_consult_window(Separator *s, float seconds);

#endif
