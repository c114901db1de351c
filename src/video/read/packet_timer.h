/* Holds packets until their time is known, and then adds them to the history. A frame's time is
 * settled only after decoding, since timestamps may be missing or jump; its packet gets the same.
 * Sound, and packets that give no frame, keep their distance from the latest frame. */
#ifndef SUNDER_VIDEO_READ_PACKET_TIMER_H
#define SUNDER_VIDEO_READ_PACKET_TIMER_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "video/packet_history.h"

/* More than decoders hold back, with the sound that comes meanwhile. */
enum { TIMER_PACKETS = 1024 };

typedef struct WaitingPacket {
    KeptPacket kept;
    Track track;
    double stamp;          /* seconds on the container's clock, or NAN */
    bool placed;           /* kept.time is its frame's */
    bool unshown;          /* no frame will come of it */
    int64_t frames_before; /* those placed when it came */
} WaitingPacket;

/* Starts as zeros, but for `history`. Without one it only numbers the packets. */
typedef struct PacketTimer {
    PacketHistory *history;
    AVBufferRef *coding;
    double max_gap;
    WaitingPacket waiting[TIMER_PACKETS]; /* number n is at n % TIMER_PACKETS */
    int64_t first, end, frames;
    bool anchored;        /* since the last break a frame has been placed: */
    WaitingPacket anchor; /* the latest, without its references */
    int64_t anchor_number;
    double last_time; /* of the video that was added last */
} PacketTimer;

/* The next packets are of these streams. `sound` may be NULL. Stamps that are more than `max_gap`
 * seconds apart are of different clocks. False without memory. */
bool packet_timer_describe(PacketTimer *timer, const AVStream *video, const AVStream *sound,
                           double max_gap);

/* Returns the packet's number. */
int64_t packet_timer_add(PacketTimer *timer, Track track, const AVPacket *packet, double stamp);

/* The frame of this packet, fresh from `decoder`, has this time. */
void packet_timer_place(PacketTimer *timer, int64_t number, double time, Levels levels,
                        const AVCodecContext *decoder);

/* The frame of this packet is left out. */
void packet_timer_pass_over(PacketTimer *timer, int64_t number);

/* At a break or the end: passes on all that waits. */
void packet_timer_flush(PacketTimer *timer);

/* Before a seek: drops what waits, and the history too. */
void packet_timer_reset(PacketTimer *timer);

void packet_timer_free(PacketTimer *timer);

#endif
