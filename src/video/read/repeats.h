/* Tells what a server sends again after a new connection, so that no event is reported twice. */
#ifndef SUNDER_VIDEO_READ_REPEATS_H
#define SUNDER_VIDEO_READ_REPEATS_H

#include <libavcodec/packet.h>
#include <stdbool.h>

enum {
    REPEATS_OPENING = 100, /* packets: seconds, which no camera's noise ever repeats */
    REPEATS_KEYS = 1024,   /* key frames: more than a live playlist lists */
};

/* The checksums of a connection's first video packets. */
typedef struct Opening {
    uint32_t sums[REPEATS_OPENING];
    int count;
} Opening;

/* Starts as zeros, and lasts from connection to connection. */
typedef struct Repeats {
    Opening opening;
    uint32_t keys[REPEATS_KEYS];
    uint64_t key_count;
    int64_t last_dts;
    bool rejoining; /* set it to pass over what has been seen, up to the first new key frame */
} Repeats;

uint32_t repeats_checksum(const AVPacket *packet);

/* Takes note of a video packet, unless it returns false for one to pass over. `from_start` says
 * that the stream has been joined at its very beginning, on the same clock as before. */
bool repeats_admit(Repeats *repeats, const AVPacket *packet, bool from_start);

#endif
