/* The frames of the look-ahead, kept at the size of the analysis so that they need no second
 * decoding. */
#ifndef SUNDER_STREAM_REPLAY_H
#define SUNDER_STREAM_REPLAY_H

#include "stream/image/grid.h"

typedef struct Replay {
    Arena arena;
    uint8_t *bytes; /* NULL unless frames are being kept */
    size_t size, written, read;
} Replay;

bool sdr_replay_open(Replay *replay, size_t size);
void sdr_replay_close(Replay *replay);

/* Closes the replay if the frame does not fit, or as soon as it is clear that `span` seconds won't.
 */
void sdr_replay_keep(Replay *replay, const Frame *frame, double time, double span);

/* False after the last frame. */
bool sdr_replay_next(Replay *replay, const Dsp *dsp, Frame *frame, double *time);

#endif
