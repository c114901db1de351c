#include "repeats.h"

#include <libavutil/crc.h>
#include <libavutil/macros.h>

enum { SUMMED_BYTES = 4096 }; /* at the end of a packet; its start may be the same headers */

uint32_t repeats_checksum(const AVPacket *packet)
{
    const int size = FFMIN(packet->size, SUMMED_BYTES);
    return av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE),
                  (uint32_t)packet->pts ^ (uint32_t)packet->size,
                  packet->data + packet->size - size, (size_t)size);
}

static bool is_known_key(const Repeats *repeats, uint32_t sum)
{
    for (uint64_t i = 0; i < FFMIN(repeats->key_count, REPEATS_KEYS); i++)
        if (repeats->keys[i] == sum)
            return true;
    return false;
}

bool repeats_admit(Repeats *repeats, const AVPacket *packet, bool from_start)
{
    Opening *opening = &repeats->opening;
    const bool key = packet->flags & AV_PKT_FLAG_KEY, opens = opening->count < REPEATS_OPENING;
    const uint32_t sum = key || opens ? repeats_checksum(packet) : 0;
    if (repeats->rejoining &&
        (!key || is_known_key(repeats, sum) || (from_start && packet->dts <= repeats->last_dts)))
        return false;
    repeats->rejoining = false;
    repeats->last_dts = packet->dts;
    if (opens)
        opening->sums[opening->count++] = sum;
    if (key)
        repeats->keys[repeats->key_count++ % REPEATS_KEYS] = sum;
    return true;
}
