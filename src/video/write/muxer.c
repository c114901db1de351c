#include "muxer.h"

#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <math.h>
#include <unistd.h>

#include "video/compat.h"
#include "video/sequence.h"

#define MP4_MUXERS "mp4,mov,ipod,3gp,3g2,psp,ismv,f4v"
#define SOUND_WAIT_SECONDS 5 /* of video, held back for sound that does not come */

/* Disk space is claimed ahead of each packet, with room for the index that ends the file. So a
 * full disk refuses a packet, never the index without which an MP4 would not play. */
enum { INDEX_BYTES = 1 << 16, INDEX_BYTES_PER_PACKET = 64 };

enum {
    MP4_USUAL_TICKS = 10000, /* a second: FFmpeg doubles a coarser clock up to this */
    MP4_LEAST_TICKS = 1000,
    MP4_MAX_OFFSET = 1 << 28, /* ticks from decoding to showing that FFmpeg will read back */
    MP4_REORDERING = 20,      /* frames whose gaps can add up in one such offset */
    AVI_LONGEST_GAP = 50000,  /* frames; it refuses more than 60,000 */
};

const AVOutputFormat *muxer_find(const char *path)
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

static bool is_mp4(const Muxer *muxer)
{
    return av_match_name(muxer->context->oformat->name, MP4_MUXERS);
}

/* In MP4 a frame's duration has 32 bits, which at 90 kHz is 6.6 hours. */
static double mp4_most_ticks(const Muxer *muxer)
{
    return muxer->context->streams[0]->codecpar->video_delay ? MP4_MAX_OFFSET : INT32_MAX;
}

/* A clock coarse enough to span the whole video can hold any gap in it. A divisor of the usual
 * one keeps most times exact. */
static void fit_clock(Muxer *muxer, double duration)
{
    int ticks = muxer->time_base.den;
    while (ticks < MP4_USUAL_TICKS)
        ticks *= 2;
    int divisor = (int)fmin(ceil(1.01 * duration * ticks / mp4_most_ticks(muxer)), ticks);
    if (!is_mp4(muxer) || divisor <= 1)
        return;
    while (ticks % divisor && ticks / divisor > MP4_LEAST_TICKS)
        divisor++;
    av_opt_set_int(muxer->context, "video_track_timescale", FFMAX(ticks / divisor, MP4_LEAST_TICKS),
                   AV_OPT_SEARCH_CHILDREN);
}

double muxer_longest_gap(const Muxer *muxer, double span)
{
    const double tick = av_q2d(muxer->context->streams[0]->time_base);
    if (is_mp4(muxer) && span >= mp4_most_ticks(muxer) * tick)
        return mp4_most_ticks(muxer) * tick / MP4_REORDERING;
    return !strcmp(muxer->context->oformat->name, "avi") ? AVI_LONGEST_GAP * tick : INFINITY;
}

int64_t muxer_least_step(const Muxer *muxer)
{
    return av_rescale_q_rnd(1, muxer->context->streams[0]->time_base, muxer->time_base,
                            AV_ROUND_UP);
}

static AVStream *add_stream(Muxer *muxer, const AVCodecParameters *codec, AVRational time_base)
{
    AVStream *stream = avformat_new_stream(muxer->context, NULL);
    if (!stream || avcodec_parameters_copy(stream->codecpar, codec) < 0)
        return NULL;
    stream->time_base = time_base;
    return stream;
}

static bool add_sound(Muxer *muxer, const SoundSource *source)
{
    muxer->sound = source ? sound_open(source, muxer->context->oformat) : NULL;
    if (!muxer->sound)
        return true;
    const AVCodecParameters *codec = sound_codec(muxer->sound);
    muxer->context->max_interleave_delta = SOUND_WAIT_SECONDS * (int64_t)AV_TIME_BASE;
    return (muxer->sound_packet = av_packet_alloc()) &&
           add_stream(muxer, codec, (AVRational){1, codec->sample_rate});
}

/* On disk every half second, with no index to wait for. */
static void keep_playable(AVFormatContext *context)
{
    context->flush_packets = 1;
    context->avoid_negative_ts = AVFMT_AVOID_NEG_TS_MAKE_NON_NEGATIVE; /* not moved to 0 */
    av_opt_set(context, "cluster_time_limit", "500", AV_OPT_SEARCH_CHILDREN);
    av_opt_set(context, "use_editlist", "0", AV_OPT_SEARCH_CHILDREN); /* would shift the sound */
    av_opt_set(context, "frag_duration", "500000", AV_OPT_SEARCH_CHILDREN);
    av_opt_set(context, "movflags", "empty_moov+default_base_moof+frag_discont",
               AV_OPT_SEARCH_CHILDREN);
}

int muxer_open(Muxer *muxer, const char *path, const AVCodecParameters *codec,
               const VideoFormat *format, const int32_t *matrix, const SinkSettings *settings,
               AVDictionary **options)
{
    *muxer = (Muxer){.path = path,
                     .time_base = format->time_base,
                     .rate = format->rate,
                     .restore = settings->restore};
    char url[sizeof "file:" + PATH_MAX];
    snprintf(url, sizeof url, "file:%s", path);
    int status = avformat_alloc_output_context2(&muxer->context, muxer_find(path), NULL, url);
    AVStream *video = status < 0 ? NULL : add_stream(muxer, codec, format->time_base);
    if (!video || (matrix && !stream_set_display_matrix(video, matrix)) ||
        !add_sound(muxer, settings->sound))
        return AVERROR(ENOMEM);
    AVFormatContext *context = muxer->context;
    video->avg_frame_rate = format->rate;
    video->sample_aspect_ratio = format->aspect;
    context->flags |= AVFMT_FLAG_BITEXACT;
    context->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL; /* 16-bit YUV4MPEG */
    av_dict_set(&context->metadata,
                strcmp(context->oformat->name, "mpegts") ? "comment" : "service_name",
                settings->comment, 0);
    fit_clock(muxer, settings->duration);

    status = file_create(&muxer->file, path, settings->overwrite);
    if (status >= 0)
        status = file_reserve(&muxer->file, INDEX_BYTES);
    if (status < 0)
        return status;
    context->pb = muxer->file.io;
    if (settings->live || !muxer->file.regular)
        keep_playable(context);
    status = avformat_write_header(context, options);
    muxer->started = status >= 0;
    return muxer->file.error ? muxer->file.error : FFMIN(status, 0);
}

static int write_packet(Muxer *muxer, AVPacket *packet, int index)
{
    packet->stream_index = index;
    packet->pos = -1;
    /* A muxer may hold packets back, so count them as well as the bytes in the file. */
    muxer->bytes = FFMAX(muxer->bytes, avio_tell(muxer->file.io)) + packet->size;
    int status = file_reserve(&muxer->file, muxer->bytes + INDEX_BYTES +
                                                INDEX_BYTES_PER_PACKET * muxer->packets++);
    if (status >= 0)
        status = muxer->sound ? av_interleaved_write_frame(muxer->context, packet)
                              : av_write_frame(muxer->context, packet);
    av_packet_unref(packet);
    return muxer->file.error ? muxer->file.error : FFMIN(status, 0);
}

int muxer_write_video(Muxer *muxer, AVPacket *packet)
{
    const AVRational base = muxer->context->streams[0]->time_base;
    av_packet_rescale_ts(packet, muxer->time_base, base);
    packet->duration = av_rescale_q(1, av_inv_q(muxer->rate), base);
    const int status = write_packet(muxer, packet, 0);
    muxer->frames += status == 0;
    return status;
}

int muxer_write_sound(Muxer *muxer, const AVPacket *packet, double seconds)
{
    if (!muxer->sound)
        return 0;
    const AVRational samples = {1, sound_codec(muxer->sound)->sample_rate};
    AVPacket *ready = muxer->sound_packet;
    int status = 0;
    sound_send(muxer->sound, packet, seconds);
    while (status == 0 && sound_receive(muxer->sound, ready)) {
        av_packet_rescale_ts(ready, samples, muxer->context->streams[1]->time_base);
        status = write_packet(muxer, ready, 1);
    }
    return status == AVERROR(EINVAL) ? 0
                                     : status; /* a timestamp out of order is not worth the video */
}

int muxer_close(Muxer *muxer)
{
    const int drained = muxer->started ? muxer_write_sound(muxer, NULL, 0) : 0;
    const int trailer = muxer->started ? av_write_trailer(muxer->context) : 0;
    const int restored =
        muxer->restore && muxer->frames ? file_restore(&muxer->file, muxer->path) : 0;
    const bool empty = !muxer->frames && muxer->file.regular && !file_is_deleted(&muxer->file);
    const int closed = file_close(&muxer->file);
    if (empty)
        unlink(muxer->path);
    avformat_free_context(muxer->context);
    sound_close(&muxer->sound);
    av_packet_free(&muxer->sound_packet);
    *muxer = (Muxer){0};
    return empty      ? 0
           : closed   ? closed
           : restored ? restored
           : drained  ? drained
                      : FFMIN(trailer, 0);
}
