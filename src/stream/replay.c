#include "stream/replay.h"

#include <string.h>

bool sdr_replay_open(Replay *replay, size_t size)
{
    sdr_replay_close(replay);
    replay->bytes = sdr_arena_alloc(&replay->arena, size, 1);
    replay->size = size;
    return replay->bytes != NULL;
}

void sdr_replay_close(Replay *replay)
{
    sdr_arena_free(&replay->arena);
    *replay = (Replay){0};
}

/* The planes that are kept; the cells' luma follows from them. */
#define KEPT_PLANE(frame, channel) ((channel) ? &(frame)->cells[channel] : &(frame)->luma)

void sdr_replay_keep(Replay *replay, const Frame *frame, double time, double span)
{
    const size_t needed =
        sizeof time + (size_t)frame->luma.width * (size_t)frame->luma.height * 3 / 2;
    double first = time;
    if (replay->written)
        memcpy(&first, replay->bytes, sizeof first);
    const bool hopeless =
        replay->written > replay->size / 32 &&
        (double)replay->written * span > 1.2 * (double)replay->size * (time - first);
    if (hopeless || needed > replay->size - replay->written) {
        sdr_replay_close(replay);
        return;
    }
    uint8_t *out = replay->bytes + replay->written;
    memcpy(out, &time, sizeof time);
    out += sizeof time;
    for (int c = 0; c < CHANNELS; c++) {
        const Plane *plane = KEPT_PLANE(frame, c);
        for (int y = 0; y < plane->height; y++, out += plane->width)
            memcpy(out, plane_row(plane, y), (size_t)plane->width);
    }
    replay->written += needed;
}

bool sdr_replay_next(Replay *replay, const Dsp *dsp, Frame *frame, double *time)
{
    if (replay->read == replay->written)
        return false;
    const uint8_t *in = replay->bytes + replay->read;
    memcpy(time, in, sizeof *time);
    in += sizeof *time;
    for (int c = 0; c < CHANNELS; c++) {
        Plane *plane = KEPT_PLANE(frame, c);
        for (int y = 0; y < plane->height; y++, in += plane->width)
            memcpy(plane_row_out(plane, y), in, (size_t)plane->width);
    }
    for (int y = 0; y < frame->cells[0].height; y++)
        sdr_frame_average(dsp, frame, y);
    replay->read = (size_t)(in - replay->bytes);
    return true;
}
