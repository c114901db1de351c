/* Every difference between FFmpeg 5.1 to 8 that the program meets. No other file tests a version.
 */
#ifndef SUNDER_VIDEO_COMPAT_H
#define SUNDER_VIDEO_COMPAT_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/mem.h>
#include <stdbool.h>
#include <string.h>

#ifndef AV_LEVEL_UNKNOWN
#define AV_LEVEL_UNKNOWN FF_LEVEL_UNKNOWN
#endif

enum { DISPLAY_MATRIX_BYTES = 9 * sizeof(int32_t) };

#if LIBAVFORMAT_VERSION_MAJOR >= 61
typedef const uint8_t WrittenByte;
#else
typedef uint8_t WrittenByte;
#endif

static inline int64_t frame_duration(const AVFrame *frame)
{
#if LIBAVUTIL_VERSION_MAJOR >= 58
    return frame->duration;
#else
    return frame->pkt_duration;
#endif
}

static inline void frame_forget_duration(AVFrame *frame)
{
#if LIBAVUTIL_VERSION_MAJOR >= 58
    frame->duration = 0;
#else
    frame->pkt_duration = 0;
#endif
}

static inline bool frame_is_key(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_KEY
    return frame->flags & AV_FRAME_FLAG_KEY;
#else
    return frame->key_frame;
#endif
}

/* FFmpeg 5.1 leaks this with every connection, and so with every segment of a playlist. */
static inline void io_free_blacklist(AVIOContext *io)
{
    if (io)
        av_freep((void *)&io->protocol_blacklist);
}

/* The number of a packet comes out of the decoder on its frame, however frames are reordered. */
static inline void packet_set_number(AVCodecContext *decoder, AVPacket *packet, int64_t number)
{
#if LIBAVCODEC_VERSION_MAJOR >= 60
    decoder->flags |= AV_CODEC_FLAG_COPY_OPAQUE;
    packet->opaque = (void *)(uintptr_t)number; /* NOLINT(performance-no-int-to-ptr) */
#else
    (void)decoder;
    packet->pos = number;
#endif
}

static inline int64_t frame_packet_number(const AVFrame *frame)
{
#if LIBAVCODEC_VERSION_MAJOR >= 60
    return (int64_t)(uintptr_t)frame->opaque;
#else
    return frame->pkt_pos;
#endif
}

static inline bool stream_set_display_matrix(AVStream *stream, const int32_t *matrix)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    AVCodecParameters *codec = stream->codecpar;
    const AVPacketSideData *side =
        av_packet_side_data_new(&codec->coded_side_data, &codec->nb_coded_side_data,
                                AV_PKT_DATA_DISPLAYMATRIX, DISPLAY_MATRIX_BYTES, 0);
    void *data = side ? side->data : NULL;
#else
    void *data = av_stream_new_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX, DISPLAY_MATRIX_BYTES);
#endif
    return data && memcpy(data, matrix, DISPLAY_MATRIX_BYTES);
}

/* Nine values, or NULL. */
static inline const int32_t *stream_display_matrix(const AVStream *stream)
{
    size_t size = 0;
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    const AVPacketSideData *side =
        av_packet_side_data_get(stream->codecpar->coded_side_data,
                                stream->codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
    const void *data = side ? side->data : NULL;
    size = side ? side->size : 0;
#else
    const void *data = av_stream_get_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX, &size);
#endif
    return size >= DISPLAY_MATRIX_BYTES ? data : NULL;
}

/* Ends with AV_PIX_FMT_NONE; NULL if the encoder takes any. */
static inline const enum AVPixelFormat *encoder_pixel_formats(const AVCodec *codec)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
    const void *formats = NULL;
    avcodec_get_supported_config(NULL, codec, AV_CODEC_CONFIG_PIX_FORMAT, 0, &formats, NULL);
    return formats;
#else
    return codec->pix_fmts;
#endif
}

static inline enum AVSampleFormat encoder_sample_format(const AVCodec *codec)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
    const void *list = NULL;
    avcodec_get_supported_config(NULL, codec, AV_CODEC_CONFIG_SAMPLE_FORMAT, 0, &list, NULL);
    const enum AVSampleFormat *formats = list;
#else
    const enum AVSampleFormat *formats = codec->sample_fmts;
#endif
    return formats ? formats[0] : AV_SAMPLE_FMT_S16;
}

#endif
