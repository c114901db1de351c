/* One connection to an input: its frames as the codec gives them. */
#ifndef SUNDER_VIDEO_READ_DECODER_H
#define SUNDER_VIDEO_READ_DECODER_H

#include <libavcodec/avcodec.h>

#include "demuxer.h"
#include "packet_timer.h"
#include "receiver.h"
#include "stretch.h"

enum { DECODER_ARRIVALS = TIMER_PACKETS }; /* more than come while one waits to be decoded */

/* From decoder_read(): a camera sends, but nothing can be decoded before its next key frame. */
#define DECODER_BLIND AVERROR(EAGAIN)

/* Starts as zeros, and must not move while open. */
typedef struct Decoder {
    Demuxer demuxer;
    int turn;          /* the container's */
    AVRational aspect; /* the container's, or 0/1 */
    AVRational time_base;
    double arrival;  /* of the latest frame's packet */
    int64_t dropped; /* frames, since whoever counts them last set it to 0 */

    Receiver *receiver; /* for a camera that sends frame by frame, from its second frame on */
    AVCodecContext *codec;
    AVPacket *packet;
    bool held;     /* the packet waits for another codec */
    bool skipping; /* up to a recent key frame */
    int end;       /* why there are no more packets */
    PacketTimer *timer;
    AVRational sound_time_base;
    int64_t number;                    /* of `packet` */
    double arrivals[DECODER_ARRIVALS]; /* of the latest packets, by their numbers */
    double last_stamp, shown_stamp;    /* seconds: of the latest packet, and frame handed out */
    double behind_since, caught_up;    /* when a packet was last fresh, and the footage since */
    double waiting_since;              /* clock_now() at the first packet since the last frame */
    int fruitless;                     /* packets since then */
    int undecoded;                     /* packets before the latest frame that gave none */
    bool blind;                        /* which has been said */

    bool keeps_packets; /* in the stretch, for a Skimmer */
    Stretch stretch;
    int held_end;     /* why no more can be held */
    double replaying; /* clock_now() when the latest of those went to the codec */
} Decoder;

bool decoder_open(Decoder *decoder, const Address *address, const SourceSettings *settings,
                  Damage *damage, PacketTimer *timer, Error *error);
void decoder_close(Decoder *decoder);

/* Returns as demuxer_read() does, or DECODER_BLIND once before the next frame. */
int decoder_read(Decoder *decoder, AVFrame *frame);

/* Reads one more packet into the stretch, for decoder_read() to decode in its turn. False if there
 * is none, or no room. */
bool decoder_hold(Decoder *decoder);

/* Decodes the key frame at this index of the stretch. decoder_read() then starts over from the
 * stretch's first packet, whose frame it leaves out. */
bool decoder_decode_alone(Decoder *decoder, int index, AVFrame *frame);

/* clock_now() when this recent packet was read. */
double decoder_arrival_of(const Decoder *decoder, int64_t number);

/* As demuxer_seek(). */
bool decoder_seek(Decoder *decoder, int64_t stamp);

#endif
