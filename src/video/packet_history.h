/* An input's recent packets, as they came and with their times. They hold in a few megabytes what
 * takes gigabytes decoded, and they have the frames that a busy machine dropped. A source adds to
 * it while other threads read; every call is thread-safe. */
#ifndef SUNDER_VIDEO_PACKET_HISTORY_H
#define SUNDER_VIDEO_PACKET_HISTORY_H

#include <libavcodec/codec_par.h>
#include <libavcodec/packet.h>

#include "levels.h"

typedef enum Track { TRACK_VIDEO, TRACK_SOUND, TRACK_COUNT } Track;

/* What it takes to decode or copy packets. It changes with a new connection or codec. */
typedef struct Coding {
    AVCodecParameters *codecs[TRACK_COUNT]; /* NULL without sound */
    AVRational sound_time_base;             /* of the durations of its packets */
    bool turned;
    int32_t display_matrix[9]; /* if it is turned */
} Coding;

/* Holds references of its own. The packet's timestamps are the container's: use `time`. */
typedef struct KeptPacket {
    AVPacket *packet;
    AVBufferRef *coding; /* a Coding */
    double time;         /* seconds, as a source's frames have them */
    Levels levels;       /* that its frame was given */
    int reordering;      /* frames by which decoding may run ahead of showing */
} KeptPacket;

static inline const Coding *kept_packet_coding(const KeptPacket *kept)
{
    return (const Coding *)kept->coding->data;
}

void kept_packet_free(KeptPacket *kept);

typedef enum HistoryAnswer {
    HISTORY_FOUND,
    HISTORY_GONE, /* forgotten, or pushed out */
    HISTORY_NOT_YET,
    HISTORY_PAUSED, /* not yet, and what comes next follows a break, if anything does */
} HistoryAnswer;

typedef struct PacketHistory PacketHistory;

PacketHistory *packet_history_new(void);
void packet_history_free(PacketHistory **history);

/* Beyond this many bytes the oldest packets are pushed out, needed or not. */
void packet_history_set_limit(PacketHistory *history, size_t bytes);

/* The share of that limit which is in use. */
double packet_history_fullness(PacketHistory *history);

/* For the source. Adding takes the references over; packets come in decoding order. */
void packet_history_add(PacketHistory *history, Track track, KeptPacket *kept);
void packet_history_pause(PacketHistory *history);
void packet_history_clear(PacketHistory *history);

/* Lets go, now and as packets come, of all that is not needed to decode from this time on. */
void packet_history_forget(PacketHistory *history, double time);

/* Each track numbers its packets in turn. This is the last that decoding can start from to reach
 * `time`, or else the first that it can start from at all, or else -1. */
int64_t packet_history_find(PacketHistory *history, Track track, double time);

/* Free *kept if it is found. */
HistoryAnswer packet_history_get(PacketHistory *history, Track track, int64_t number,
                                 KeptPacket *kept);

/* The greatest time of any video so far; infinite during a pause. */
double packet_history_latest(PacketHistory *history);

#endif
