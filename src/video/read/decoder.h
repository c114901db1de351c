/* One connection to an input: its frames as the codec gives them. */
#ifndef SUNDER_VIDEO_READ_DECODER_H
#define SUNDER_VIDEO_READ_DECODER_H

#include <libavcodec/avcodec.h>

#include "demuxer.h"
#include "receiver.h"

enum { DECODER_ARRIVALS = 32 }; /* more packets than a codec holds back */

/* Starts as zeros, and must not move while open. */
typedef struct Decoder {
    Demuxer demuxer;
    int turn;          /* the container's */
    AVRational aspect; /* the container's, or 0/1 */
    AVRational time_base;
    bool continuous; /* a camera that sends each frame as it takes it */
    double arrival;  /* of the latest frame's packet */
    int64_t dropped; /* frames, since whoever counts them last set it to 0 */

    Receiver *receiver; /* for a continuous input, from its second frame on */
    AVCodecContext *codec;
    AVPacket *packet;
    bool held;     /* the packet waits for another codec */
    bool skipping; /* up to a recent key frame */
    int end;       /* why there are no more packets */
    struct {
        int64_t pts;
        double moment;
    } arrivals[DECODER_ARRIVALS];
    unsigned latest; /* index into arrivals */
} Decoder;

bool decoder_open(Decoder *decoder, const Address *address, const SourceSettings *settings,
                  Damage *damage, Error *error);
void decoder_close(Decoder *decoder);

/* Returns as demuxer_read() does. */
int decoder_read(Decoder *decoder, AVFrame *frame);

/* As demuxer_seek(). */
bool decoder_seek(Decoder *decoder, int64_t stamp);

#endif
