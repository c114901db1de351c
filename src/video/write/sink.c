#include "sink.h"

#include <libavutil/avstring.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "encoder.h"
#include "muxer.h"
#include "video/compat.h"
#include "video/convert.h"
#include "video/file.h"
#include "video/sequence.h"

#define MPEG4_LONGEST_GAP 3000.0 /* seconds; its encoder refuses more than an hour */

struct Sink {
    char path[PATH_MAX];
    SinkKind kind;
    bool overwrite, failed;
    AVRational time_base; /* of the frames that come in */
    VideoFormat format;   /* of the frames that are encoded */
    Converter converter;
    AVCodecContext *encoder;
    Muxer muxer;    /* not opened for images */
    AVFrame *frame; /* the latest, converted */
    AVPacket *packet;
    int64_t first_pts, last_pts; /* AV_NOPTS_VALUE before the first frame */
    int64_t images;
};

SinkKind sink_kind(const char *path)
{
    if (image_codec(path) != AV_CODEC_ID_NONE)
        return sequence_is_pattern(path) ? SINK_SEQUENCE : SINK_STILL;
    return muxer_find(path) ? SINK_VIDEO : SINK_UNKNOWN;
}

bool sink_has_alpha(const char *path, const SinkSettings *settings)
{
    const AVOutputFormat *muxer = muxer_find(path);
    const VideoFormat transparent = {.pixel_format = AV_PIX_FMT_YUVA420P};
    const AVCodec *codec = encoder_find(path, muxer, &transparent, settings);
    return codec && encoder_has_alpha(codec, muxer);
}

static int start_file(Sink *sink, const SinkSettings *settings, AVDictionary **options)
{
    AVCodecParameters *codec = avcodec_parameters_alloc();
    int status = codec ? avcodec_parameters_from_context(codec, sink->encoder) : AVERROR(ENOMEM);
    if (status >= 0)
        status =
            muxer_open(&sink->muxer, sink->path, codec, &sink->format, NULL, settings, options);
    avcodec_parameters_free(&codec);
    return status;
}

static bool start(Sink *sink, const VideoFormat *format, const SinkSettings *settings,
                  AVDictionary **options, Error *error)
{
    const char *name = file_output_name(sink->path);
    if (sink->kind == SINK_UNKNOWN)
        return fail(error, "%s: no video or image format has this extension", name);
    if (sink->kind == SINK_STILL && !sink->overwrite && access(sink->path, F_OK) == 0)
        return fail_av(error, name, "cannot write", AVERROR(EEXIST));
    const AVOutputFormat *muxer = muxer_find(sink->path);
    const AVCodec *codec = encoder_find(sink->path, muxer, format, settings);
    if (!codec)
        return fail(error, "%s: FFmpeg has no encoder for it", name);

    log_forget();
    sink->format = encoder_format(codec, muxer, format, settings);
    int status = encoder_open(&sink->encoder, codec, muxer, &sink->format, settings, options);
    if (status < 0)
        return fail_av(error, name, "cannot start the encoder", status);
    status = muxer ? start_file(sink, settings, options) : 0;
    if (status < 0)
        return fail_av(error, name, "cannot write", status);
    const AVDictionaryEntry *unknown = av_dict_get(*options, "", NULL, AV_DICT_IGNORE_SUFFIX);
    return !unknown || fail(error, "%s: %s has no option '%s'", name, codec->name, unknown->key);
}

bool sink_open(Sink **handle, const char *path, const VideoFormat *format,
               const SinkSettings *settings, Error *error)
{
    Sink *sink = *handle = calloc(1, sizeof *sink);
    if (!sink)
        return fail_memory(error);
    av_strlcpy(sink->path, path, sizeof sink->path);
    sink->kind = sink_kind(path);
    if (sink->kind == SINK_SEQUENCE && settings->still)
        sink->kind = SINK_STILL;
    sink->overwrite = settings->overwrite;
    sink->time_base = format->time_base;
    sink->first_pts = sink->last_pts = AV_NOPTS_VALUE;
    sink->images = settings->images_before;
    sink->frame = av_frame_alloc();
    sink->packet = av_packet_alloc();

    AVDictionary *options = NULL;
    const bool ready =
        sink->frame && sink->packet &&
        (sink->kind != SINK_VIDEO || av_dict_copy(&options, settings->options, 0) >= 0);
    sink->failed = !(ready ? start(sink, format, settings, &options, error) : fail_memory(error));
    av_dict_free(&options);
    if (!sink->failed)
        return true;
    sink_close(handle, error);
    return false;
}

static bool write_image(Sink *sink, Error *error)
{
    char path[PATH_MAX];
    av_strlcpy(path, sink->path, sizeof path);
    if (sink->kind == SINK_SEQUENCE) {
        sequence_path(path, sizeof path, sink->path, ++sink->images);
        if (!sink->overwrite && access(path, F_OK) == 0)
            return fail_av(error, path, "cannot write", AVERROR(EEXIST));
    }
    return file_replace(path, sink->packet->data, (size_t)sink->packet->size, false, error);
}

static bool check_written(const Sink *sink, int status, Error *error)
{
    return status >= 0 || fail_av(error, file_output_name(sink->path), "cannot write", status);
}

/* NULL drains the encoder. */
static bool encode(Sink *sink, const AVFrame *frame, Error *error)
{
    int status = avcodec_send_frame(sink->encoder, frame);
    while (status >= 0 && (status = avcodec_receive_packet(sink->encoder, sink->packet)) >= 0) {
        const bool written =
            sink->muxer.context
                ? check_written(sink, muxer_write_video(&sink->muxer, sink->packet), error)
                : write_image(sink, error);
        av_packet_unref(sink->packet);
        if (!written)
            return false;
    }
    return status == AVERROR(EAGAIN) || status == AVERROR_EOF ||
           fail_av(error, file_output_name(sink->path), "cannot encode", status);
}

/* Strictly increasing, also in the file's own time base, which may be the coarser one. */
static int64_t next_pts(const Sink *sink, int64_t pts)
{
    const int64_t step = sink->muxer.context ? muxer_least_step(&sink->muxer) : 1;
    return FFMAX(av_rescale_q(pts, sink->time_base, sink->format.time_base), sink->last_pts + step);
}

/* Repeats the latest frame across a gap that is too long for the codec or the container. */
static bool bridge_gap(Sink *sink, int64_t pts, Error *error)
{
    if (!sink->muxer.context || sink->last_pts == AV_NOPTS_VALUE)
        return true;
    const double seconds =
        fmin(muxer_longest_gap(&sink->muxer, video_seconds(&sink->format, pts - sink->first_pts)),
             sink->encoder->codec_id == AV_CODEC_ID_MPEG4 ? MPEG4_LONGEST_GAP : INFINITY);
    const double longest =
        fmax(seconds / av_q2d(sink->format.time_base), (double)muxer_least_step(&sink->muxer));
    const int64_t gap = pts - sink->last_pts, steps = (int64_t)ceil((double)gap / longest);
    for (int64_t i = 1; i < steps; i++) {
        sink->frame->pts = sink->last_pts + av_rescale(gap, i, steps);
        if (!encode(sink, sink->frame, error))
            return false;
    }
    return true;
}

static bool take_frame(Sink *sink, const AVFrame *frame, int64_t pts, Error *error)
{
    AVFrame *own = sink->frame;
    av_frame_unref(own);
    int status = av_frame_ref(own, frame);
    if (status >= 0)
        status = convert(&sink->converter, own, 0, &sink->format);
    own->pts = sink->last_pts = pts;
    if (sink->first_pts == AV_NOPTS_VALUE)
        sink->first_pts = pts;
    own->pict_type = AV_PICTURE_TYPE_NONE;
    own->quality = sink->encoder->global_quality;
    frame_forget_duration(own);
    return status >= 0 ? encode(sink, own, error)
                       : fail_av(error, sink->path, "cannot convert frames", status);
}

bool sink_write(Sink *sink, const AVFrame *frame, int64_t pts, Error *error)
{
    log_forget();
    pts = next_pts(sink, pts);
    sink->failed = !bridge_gap(sink, pts, error) || !take_frame(sink, frame, pts, error);
    return !sink->failed;
}

bool sink_write_sound(Sink *sink, const AVPacket *packet, double seconds, Error *error)
{
    sink->failed = !check_written(sink, muxer_write_sound(&sink->muxer, packet, seconds), error);
    return !sink->failed;
}

bool sink_is_deleted(const Sink *sink)
{
    return file_is_deleted(&sink->muxer.file);
}

bool sink_close(Sink **handle, Error *error)
{
    Sink *sink = *handle;
    if (!sink)
        return true;
    bool ok = sink->failed || encode(sink, NULL, error);
    const int status = muxer_close(&sink->muxer);
    ok = ok && (sink->failed || check_written(sink, status, error));
    avcodec_free_context(&sink->encoder);
    converter_free(&sink->converter);
    av_frame_free(&sink->frame);
    av_packet_free(&sink->packet);
    free(sink);
    *handle = NULL;
    return ok;
}

bool sink_write_still(const char *path, const VideoFormat *format, const AVFrame *frame,
                      Error *error)
{
    const SinkSettings settings = {.live = true, .overwrite = true, .still = true};
    Sink *sink;
    if (!sink_open(&sink, path, format, &settings, error))
        return false;
    const bool written = sink_write(sink, frame, 0, error);
    return sink_close(&sink, error) && written;
}
