#include "sink.h"

#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "encoder.h"
#include "video/compat.h"
#include "video/convert.h"
#include "video/file.h"
#include "video/sequence.h"

/* Disk space is claimed ahead of each packet, with room for the index that ends the file. So a
 * full disk refuses a packet, never the index without which an MP4 would not play. */
enum { INDEX_BYTES = 1 << 16, INDEX_BYTES_PER_PACKET = 64 };

struct Sink {
    char path[PATH_MAX];
    SinkKind kind;
    bool overwrite, started, failed;
    AVRational time_base; /* of the frames that come in */
    VideoFormat format;   /* of the frames that are encoded */
    Converter converter;
    AVCodecContext *encoder;
    AVFormatContext *muxer; /* NULL for images */
    File file;
    AVFrame *frame;
    AVPacket *packet;
    int64_t last_pts, packets, bytes;
};

static const AVOutputFormat *find_muxer(const char *path)
{
    if (!strcmp(path, "-"))
        return av_guess_format("yuv4mpegpipe", NULL, NULL);
    const char *extension = strrchr(av_basename(path), '.');
    if (!extension || image_codec(path) != AV_CODEC_ID_NONE)
        return NULL;
    const AVOutputFormat *muxer = av_guess_format(NULL, extension, NULL);
    const bool usable = muxer && !(muxer->flags & AVFMT_NOFILE) &&
                        avcodec_get_type(muxer->video_codec) == AVMEDIA_TYPE_VIDEO &&
                        !av_match_name(muxer->name, "mp3,flac,aiff"); /* cover art only */
    return usable ? muxer : NULL;
}

SinkKind sink_kind(const char *path)
{
    if (image_codec(path) != AV_CODEC_ID_NONE)
        return sequence_is_pattern(path) ? SINK_SEQUENCE : SINK_STILL;
    return find_muxer(path) ? SINK_VIDEO : SINK_UNKNOWN;
}

bool sink_has_alpha(const char *path, const SinkSettings *settings)
{
    const AVOutputFormat *muxer = find_muxer(path);
    const VideoFormat transparent = {.pixel_format = AV_PIX_FMT_YUVA420P};
    const AVCodec *codec = encoder_find(path, muxer, &transparent, settings);
    return codec && encoder_has_alpha(codec, muxer);
}

static int start_file(Sink *sink, const AVOutputFormat *muxer, bool live, AVDictionary **options)
{
    char url[sizeof "file:" + PATH_MAX];
    snprintf(url, sizeof url, "file:%s", sink->path);
    int status = avformat_alloc_output_context2(&sink->muxer, muxer, NULL, url);
    AVStream *stream = status < 0 ? NULL : avformat_new_stream(sink->muxer, NULL);
    if (!stream || avcodec_parameters_from_context(stream->codecpar, sink->encoder) < 0)
        return AVERROR(ENOMEM);
    stream->time_base = sink->format.time_base;
    stream->avg_frame_rate = sink->format.rate;
    stream->sample_aspect_ratio = sink->format.aspect;
    sink->muxer->flags |= AVFMT_FLAG_BITEXACT;
    sink->muxer->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL; /* 16-bit YUV4MPEG */

    status = file_create(&sink->file, sink->path, sink->overwrite);
    if (status >= 0)
        status = file_reserve(&sink->file, INDEX_BYTES);
    if (status < 0)
        return status;
    sink->muxer->pb = sink->file.io;
    if (live || !sink->file.regular) { /* on disk every half second, with no index to wait for */
        sink->muxer->flush_packets = 1;
        sink->muxer->avoid_negative_ts = AVFMT_AVOID_NEG_TS_MAKE_NON_NEGATIVE; /* not moved to 0 */
        av_opt_set(sink->muxer, "cluster_time_limit", "500", AV_OPT_SEARCH_CHILDREN);
        av_opt_set(sink->muxer, "frag_duration", "500000", AV_OPT_SEARCH_CHILDREN);
        av_opt_set(sink->muxer, "movflags", "empty_moov+default_base_moof+frag_discont",
                   AV_OPT_SEARCH_CHILDREN);
    }
    status = avformat_write_header(sink->muxer, options);
    sink->started = status >= 0;
    return sink->file.error ? sink->file.error : status;
}

static bool start(Sink *sink, const VideoFormat *format, const SinkSettings *settings,
                  AVDictionary **options, Error *error)
{
    const char *name = file_output_name(sink->path);
    if (sink->kind == SINK_UNKNOWN)
        return fail(error, "%s: no video or image format has this extension", name);
    if (sink->kind == SINK_STILL && !sink->overwrite && access(sink->path, F_OK) == 0)
        return fail_av(error, name, "cannot write", AVERROR(EEXIST));
    const AVOutputFormat *muxer = find_muxer(sink->path);
    const AVCodec *codec = encoder_find(sink->path, muxer, format, settings);
    if (!codec)
        return fail(error, "%s: FFmpeg has no encoder for it", name);

    log_forget();
    sink->format = encoder_format(codec, muxer, format, settings);
    int status = encoder_open(&sink->encoder, codec, muxer, &sink->format, settings, options);
    if (status < 0)
        return fail_av(error, name, "cannot start the encoder", status);
    status = muxer ? start_file(sink, muxer, settings->live, options) : 0;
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
    sink->last_pts = INT64_MIN;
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
        sequence_path(path, sizeof path, sink->path, sink->packets + 1);
        if (!sink->overwrite && access(path, F_OK) == 0)
            return fail_av(error, path, "cannot write", AVERROR(EEXIST));
    }
    return file_replace(path, sink->packet->data, (size_t)sink->packet->size, false, error);
}

static bool write_packet(Sink *sink, Error *error)
{
    AVPacket *packet = sink->packet;
    const AVRational base = sink->muxer->streams[0]->time_base;
    av_packet_rescale_ts(packet, sink->format.time_base, base);
    packet->duration = av_rescale_q(1, av_inv_q(sink->format.rate), base);
    /* A muxer may hold packets back, so count them as well as the bytes in the file. */
    sink->bytes = FFMAX(sink->bytes, avio_tell(sink->file.io)) + packet->size;
    int status = file_reserve(&sink->file,
                              sink->bytes + INDEX_BYTES + INDEX_BYTES_PER_PACKET * sink->packets);
    if (status >= 0)
        status = av_write_frame(sink->muxer, packet);
    if (sink->file.error)
        status = sink->file.error;
    return status >= 0 || fail_av(error, file_output_name(sink->path), "cannot write", status);
}

/* NULL drains the encoder. */
static bool encode(Sink *sink, const AVFrame *frame, Error *error)
{
    int status = avcodec_send_frame(sink->encoder, frame);
    while (status >= 0 && (status = avcodec_receive_packet(sink->encoder, sink->packet)) >= 0) {
        const bool written = sink->muxer ? write_packet(sink, error) : write_image(sink, error);
        av_packet_unref(sink->packet);
        if (!written)
            return false;
        sink->packets++;
    }
    return status == AVERROR(EAGAIN) || status == AVERROR_EOF ||
           fail_av(error, file_output_name(sink->path), "cannot encode", status);
}

/* Strictly increasing, also in the file's own time base, which may be the coarser one. */
static int64_t next_pts(Sink *sink, int64_t pts)
{
    const AVRational base = sink->format.time_base;
    const int64_t tick =
        sink->muxer ? av_rescale_q_rnd(1, sink->muxer->streams[0]->time_base, base, AV_ROUND_UP)
                    : 1;
    return sink->last_pts = FFMAX(av_rescale_q(pts, sink->time_base, base), sink->last_pts + tick);
}

bool sink_write(Sink *sink, const AVFrame *frame, int64_t pts, Error *error)
{
    log_forget();
    AVFrame *own = sink->frame;
    int status = av_frame_ref(own, frame);
    if (status >= 0)
        status = convert(&sink->converter, own, 0, &sink->format);
    own->pts = next_pts(sink, pts);
    own->pict_type = AV_PICTURE_TYPE_NONE;
    own->quality = sink->encoder->global_quality;
    frame_forget_duration(own);
    sink->failed = !(status >= 0 ? encode(sink, own, error)
                                 : fail_av(error, sink->path, "cannot convert frames", status));
    av_frame_unref(own);
    return !sink->failed;
}

bool sink_close(Sink **handle, Error *error)
{
    Sink *sink = *handle;
    if (!sink)
        return true;
    bool ok = sink->failed || encode(sink, NULL, error);
    const int trailer = sink->started ? av_write_trailer(sink->muxer) : 0;
    const int closed = file_close(&sink->file);
    if (!sink->packets && sink->file.regular)
        unlink(sink->path);
    else if (ok && !sink->failed && (closed < 0 || trailer < 0))
        ok =
            fail_av(error, file_output_name(sink->path), "cannot write", closed ? closed : trailer);

    avformat_free_context(sink->muxer);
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
