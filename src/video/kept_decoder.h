/* Decodes kept packets again, into the frames that their source gave. */
#ifndef SUNDER_VIDEO_KEPT_DECODER_H
#define SUNDER_VIDEO_KEPT_DECODER_H

#include <libavcodec/avcodec.h>

#include "convert.h"
#include "packet_history.h"

/* Starts as zeros, but for `format`. */
typedef struct KeptDecoder {
    const VideoFormat *format; /* the source's */
    AVCodecContext *codec;
    Converter converter;
    Levels levels;
    int turn;
} KeptDecoder;

/* Whether it has to be drained before it can take this packet. */
bool kept_decoder_must_drain(const KeptDecoder *decoder, const KeptPacket *kept);

/* NULL drains it, after which it can start anew from a key frame. Damage is passed over. Returns 0
 * or an AVERROR. */
int kept_decoder_send(KeptDecoder *decoder, KeptPacket *kept);

/* After every send, until it is false. The frame is as decoded, with its pts in the format's base.
 */
bool kept_decoder_receive(KeptDecoder *decoder, AVFrame *frame);

/* Brings such a frame to the format. Returns 0 or an AVERROR. */
int kept_decoder_convert(KeptDecoder *decoder, AVFrame *frame);

void kept_decoder_free(KeptDecoder *decoder);

#endif
