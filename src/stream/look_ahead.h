/* The look-ahead: a first model from frames spread over the opening of a recording. */
#ifndef SUNDER_STREAM_OPENING_H
#define SUNDER_STREAM_OPENING_H

#include "stream/separator.h"

/* Seconds to look ahead. Very slow footage goes on until the window is half full. */
enum { OPENING_SPAN = 10 };

typedef struct Opening {
    bool begun, over;
    double start, next, interval; /* seconds: the first frame, the next to keep, and between them */
    int strangers;                /* frames in a row that did not show the first one's view */
} Opening;

/* Whether the frame at this time is to be passed to sdr_opening_add(). */
bool sdr_opening_wants(Opening *opening, const Separator *separator, double time);
void sdr_opening_add(Opening *opening, Separator *separator, const Frame *frame, double time);

/* Builds the model from the frames so far. */
void sdr_opening_finish(Opening *opening, Separator *separator);

#endif
