#include "encoder.h"

#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <string.h>

#include "video/compat.h"
#include "video/sequence.h"

/* The first encoder here that FFmpeg has; without a row, the muxer's default. */
static const struct {
    const char *muxers;
    bool exact, alpha; /* the row is only for such frames */
    const char *encoder;
} choices[] = {
    {"matroska,avi,nut", .exact = true, .encoder = "ffv1"},
    {"mov", .alpha = true, .encoder = "qtrle"},
    {"matroska,mp4,mov,ipod,mpegts,flv,nut", .encoder = "libx264"},
    {"matroska,mp4,mov,ipod,mpegts,nut", .encoder = "mpeg4"},
};

/* Quick, and close to the input to the eye. */
static const struct {
    const char *encoders, *options, *live_options;
} tunings[] = {
    {"libx264,libx264rgb", "preset=veryfast crf=20", "tune=zerolatency"},
    {"libx265", "preset=ultrafast crf=22 x265-params=log-level=none", "tune=zerolatency"},
    {"libvpx-vp9", "deadline=realtime cpu-used=8 crf=28 b=0 lag-in-frames=0", ""},
    {"libvpx", "deadline=realtime cpu-used=8 crf=10 b=20M lag-in-frames=0 auto-alt-ref=0", ""},
    {"mpeg4,mpeg2video,mpeg1video,msmpeg4,mjpeg,libtheora", "flags=+qscale global_quality=354", ""},
    {"png,apng", "compression_level=2 pred=up", ""},
};

/* These play everywhere only as 8-bit 4:2:0. */
#define DELIVERY_ENCODERS "libx264,libx265,libvpx,libvpx-vp9,libaom-av1,libsvtav1,librav1e"
/* These have a fixed frame rate, where a fine time base would mean thousands of empty frames. */
#define FIXED_RATE_MUXERS "avi,yuv4mpegpipe,mxf,ogg,ogv,dv"
#define FIXED_RATE_ENCODERS "mpeg1video,mpeg2video"

enum {
    MPEG4_MAX_TICKS = 60000,       /* a second; the standard allows 65535 */
    PIXELS_PER_THREAD = 640 * 360, /* enough work to pay for a thread */
    MAX_THREADS = 6,
    FFV1_MAX_PIXELS = 1024 * 576,
};

static bool has_alpha(enum AVPixelFormat format)
{
    return (av_pix_fmt_desc_get(format)->flags & AV_PIX_FMT_FLAG_ALPHA) &&
           format != AV_PIX_FMT_PAL8;
}

/* FFV1 makes the smallest masks, but claims 148 bytes a pixel, and at 1080p takes longer than all
 * the other work. Lossless x264 is some four times quicker. */
static bool takes_lossless_x264(const AVOutputFormat *muxer, const VideoFormat *format,
                                const SinkSettings *settings)
{
    return settings->exact && !settings->encoder && muxer && !strcmp(muxer->name, "matroska") &&
           format->pixel_format == AV_PIX_FMT_GRAY8 &&
           format->width * format->height > FFV1_MAX_PIXELS &&
           avcodec_find_encoder_by_name("libx264");
}

const AVCodec *encoder_find(const char *path, const AVOutputFormat *muxer, const VideoFormat *given,
                            const SinkSettings *settings)
{
    const bool alpha = has_alpha(given->pixel_format);
    if (takes_lossless_x264(muxer, given, settings))
        return avcodec_find_encoder_by_name("libx264");
    if (!muxer) {
        const enum AVCodecID id = image_codec(path);
        return id == AV_CODEC_ID_WEBP ? avcodec_find_encoder_by_name("libwebp")
                                      : avcodec_find_encoder(id);
    }
    if (settings->encoder)
        return avcodec_find_encoder_by_name(settings->encoder);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(choices); i++) {
        const AVCodec *codec = avcodec_find_encoder_by_name(choices[i].encoder);
        if (codec && av_match_name(muxer->name, choices[i].muxers) &&
            (settings->exact || !choices[i].exact) && (alpha || !choices[i].alpha))
            return codec;
    }
    return avcodec_find_encoder(muxer->video_codec);
}

bool encoder_has_alpha(const AVCodec *codec, const AVOutputFormat *muxer)
{
    /* VP8 and VP9 carry their alpha beside the stream, which only Matroska has a place for. */
    if (!strncmp(codec->name, "libvpx", 6) && !av_match_name(muxer->name, "webm,matroska"))
        return false;
    for (const enum AVPixelFormat *format = encoder_pixel_formats(codec);
         format && *format != AV_PIX_FMT_NONE; format++)
        if (has_alpha(*format))
            return true;
    return false;
}

static bool is_odd(const VideoFormat *format)
{
    return (format->width | format->height) & 1;
}

static enum AVPixelFormat pick_pixel_format(const AVCodec *codec, const VideoFormat *given)
{
    const enum AVPixelFormat own = given->pixel_format;
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(own);
    if (av_match_name(codec->name, DELIVERY_ENCODERS) && !has_alpha(own))
        return is_odd(given) && av_match_name(codec->name, "libx264,libx265") ? AV_PIX_FMT_YUV444P
                                                                              : AV_PIX_FMT_YUV420P;
    if (codec->id == AV_CODEC_ID_MJPEG)
        return AV_PIX_FMT_YUV420P;
    if (codec->id == AV_CODEC_ID_GIF)
        return layout->nb_components == 1 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_RGB8;
    if (encoder_pixel_formats(codec))
        return avcodec_find_best_pix_fmt_of_list(encoder_pixel_formats(codec), own, has_alpha(own),
                                                 NULL);
    if (codec->id == AV_CODEC_ID_WRAPPED_AVFRAME && (layout->flags & AV_PIX_FMT_FLAG_RGB))
        return layout->comp[0].depth > 8 ? AV_PIX_FMT_YUV444P16 : AV_PIX_FMT_YUV444P;
    return own;
}

VideoFormat encoder_format(const AVCodec *codec, const AVOutputFormat *muxer,
                           const VideoFormat *given, const SinkSettings *settings)
{
    const AVDictionaryEntry *named = av_dict_get(settings->options, "pixel_format", NULL, 0);
    const enum AVPixelFormat asked = named ? av_get_pix_fmt(named->value)
                                     : takes_lossless_x264(muxer, given, settings)
                                         ? AV_PIX_FMT_GRAY8
                                         : AV_PIX_FMT_NONE;
    VideoFormat format =
        video_format_as(given, asked != AV_PIX_FMT_NONE ? asked : pick_pixel_format(codec, given));
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(format.pixel_format);
    const bool yuv = layout->nb_components >= 3 && !(layout->flags & AV_PIX_FMT_FLAG_RGB);
    if (codec->id == AV_CODEC_ID_MJPEG) {
        format.range = AVCOL_RANGE_JPEG;
        format.matrix = AVCOL_SPC_BT470BG;
    } else if (yuv && !av_match_name(codec->name, "ffv1,wrapped_avframe")) {
        format.range = AVCOL_RANGE_MPEG; /* many players and formats know no other */
    }
    if (!muxer || (muxer->flags & AVFMT_NOTIMESTAMPS) ||
        av_match_name(muxer->name, FIXED_RATE_MUXERS) ||
        av_match_name(codec->name, FIXED_RATE_ENCODERS))
        format.time_base = av_inv_q(format.rate);
    if (codec->id == AV_CODEC_ID_MPEG4 && format.time_base.den > MPEG4_MAX_TICKS)
        format.time_base = (AVRational){1, MPEG4_MAX_TICKS};
    return format;
}

static void tune(AVCodecContext *encoder, const VideoFormat *format, const SinkSettings *settings,
                 const AVDictionary *options)
{
    /* An encoder's output can depend on its thread count, so the picture decides that. */
    encoder->thread_count =
        FFMIN(1 + format->width * format->height / PIXELS_PER_THREAD, MAX_THREADS);
    if (settings->live)
        encoder->thread_type = FF_THREAD_SLICE;
    if (encoder->codec_id == AV_CODEC_ID_FFV1) {
        /* Version 3 has slices, to share out among threads, but they cut odd chroma planes short.
         */
        const bool sliced = encoder->thread_count > 1 && !is_odd(format);
        encoder->level = sliced ? 3 : AV_LEVEL_UNKNOWN;
        encoder->slices = sliced ? 4 : 0;
    }
    for (size_t i = 0; i < FF_ARRAY_ELEMS(tunings); i++) {
        if (!av_match_name(encoder->codec->name, tunings[i].encoders))
            continue;
        av_set_options_string(encoder, tunings[i].options, "=", " ");
        if (settings->live)
            av_set_options_string(encoder, tunings[i].live_options, "=", " ");
    }
    /* The default quality would overrule a bit rate or a quantiser. */
    if (av_dict_get(options, "b", NULL, 0) || av_dict_get(options, "qp", NULL, 0)) {
        av_opt_set(encoder, "crf", "-1", AV_OPT_SEARCH_CHILDREN);
        encoder->flags &= ~AV_CODEC_FLAG_QSCALE;
    }
}

int encoder_open(AVCodecContext **handle, const AVCodec *codec, const AVOutputFormat *muxer,
                 const VideoFormat *format, const SinkSettings *settings, AVDictionary **options)
{
    AVCodecContext *encoder = *handle = avcodec_alloc_context3(codec);
    if (!encoder)
        return AVERROR(ENOMEM);
    encoder->width = format->width;
    encoder->height = format->height;
    encoder->pix_fmt = format->pixel_format;
    encoder->color_range = format->range;
    encoder->colorspace = format->matrix;
    encoder->color_primaries = format->primaries;
    encoder->color_trc = format->transfer;
    encoder->sample_aspect_ratio = format->aspect;
    encoder->time_base = format->time_base;
    encoder->framerate = format->rate;
    encoder->flags |= AV_CODEC_FLAG_BITEXACT;
    if (muxer && (muxer->flags & AVFMT_GLOBALHEADER))
        encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    tune(encoder, format, settings, *options);
    if (takes_lossless_x264(muxer, format, settings))
        av_set_options_string(encoder, "preset=ultrafast coder=cabac crf=-1 qp=0", "=", " ");
    return avcodec_open2(encoder, codec, options);
}
