/* The look-ahead: a first model from frames spread over the opening of a recording. */
#ifndef SUNDER_STREAM_LOOK_AHEAD_H
#define SUNDER_STREAM_LOOK_AHEAD_H

#include "stream/separator.h"

/* Seconds to look ahead. Very slow footage goes on until the window is half full. */
enum { LOOK_AHEAD_SPAN = 10 };

typedef struct LookAhead {
    bool begun, over;
    double start, next, interval; /* seconds: the first frame, the next to keep, and between them */
    int misses;                   /* frames in a row that did not show the first one's view */
} LookAhead;

/* Whether the frame at this time is to be passed to sdr_look_ahead_add(). */
bool sdr_look_ahead_wants(LookAhead *ahead, const Separator *separator, double time);
void sdr_look_ahead_add(LookAhead *ahead, Separator *separator, const Frame *frame, double time);

/* Builds the model from the frames so far. */
void sdr_look_ahead_finish(LookAhead *ahead, Separator *separator);

#endif
