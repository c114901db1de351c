/* Which encoder a sink uses, and how it is set up. */
#ifndef SUNDER_VIDEO_WRITE_ENCODER_H
#define SUNDER_VIDEO_WRITE_ENCODER_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "sink_settings.h"
#include "video/frame.h"

/* `muxer` is NULL for images. Returns NULL if FFmpeg has none. */
const AVCodec *encoder_find(const char *path, const AVOutputFormat *muxer, const VideoFormat *given,
                            const SinkSettings *settings);

bool encoder_has_alpha(const AVCodec *codec, const AVOutputFormat *muxer);

/* What the encoder takes in place of `given`. */
VideoFormat encoder_format(const AVCodec *codec, const AVOutputFormat *muxer,
                           const VideoFormat *given, const SinkSettings *settings);

/* Returns 0 or an AVERROR, and leaves in *options the user's that the encoder does not know. */
int encoder_open(AVCodecContext **encoder, const AVCodec *codec, const AVOutputFormat *muxer,
                 const VideoFormat *format, const SinkSettings *settings, AVDictionary **options);

#endif
