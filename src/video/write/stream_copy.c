#include "stream_copy.h"

#include <libavcodec/avcodec.h>
#include <libavutil/avstring.h>
#include <math.h>

#include "extradata.h"
#include "video/convert.h"

#define COPY_TIME_BASE                                                                             \
    ((AVRational){1, 90000}) /* the usual one, where the input's is a whole frame */
#define BROADCAST_CODECS "h264,hevc,mpeg2video,mpeg4" /* MPEG-TS does not answer the question */

bool stream_copy_is_possible(const char *path, const AVCodecParameters *codec)
{
    const AVOutputFormat *format = muxer_find(path);
    if (!format || codec->codec_id == AV_CODEC_ID_RAWVIDEO)
        return false;
    return !strcmp(format->name, "mpegts")
               ? av_match_name(avcodec_get_name(codec->codec_id), BROADCAST_CODECS)
               : avformat_query_codec(format, codec->codec_id, FF_COMPLIANCE_NORMAL) == 1;
}

/* Unless they come from a container that has them in a form of its own, which starts with a 1. */
static void take_headers(AVCodecParameters *codec, const AVPacket *first)
{
    AVBSFContext *filter = NULL;
    if (!codec->extradata_size || !codec->extradata[0])
        extradata_extract(&filter, "extract_extradata", codec, first); /* most codecs have none */
    av_bsf_free(&filter);
}

int stream_copy_open(StreamCopy *copy, const char *path, const KeptPacket *first,
                     const VideoFormat *format, const SinkSettings *settings)
{
    const Coding *coding = kept_packet_coding(first);
    const int32_t *matrix = coding->turned ? coding->display_matrix : NULL;
    VideoFormat stored = *format;
    stored.time_base = av_match_ext(path, "avi") ? av_inv_q(format->rate) : COPY_TIME_BASE;
    if (stored.aspect.num && (turn_of_matrix(matrix) & TURN_TRANSPOSE))
        stored.aspect = av_inv_q(stored.aspect);

    *copy = (StreamCopy){.origin = first->time, .last_dts = INT64_MIN};
    copy->reordering = FFMIN(first->reordering, COPY_MAX_REORDERING);
    const int64_t duration = av_rescale_q(1, av_inv_q(stored.rate), stored.time_base);
    for (int i = 1; i <= copy->reordering; i++)
        copy->shown[i] = (i - 1 - copy->reordering) * duration;

    AVCodecParameters *codec = avcodec_parameters_alloc();
    int status =
        codec ? avcodec_parameters_copy(codec, coding->codecs[TRACK_VIDEO]) : AVERROR(ENOMEM);
    if (status >= 0) {
        codec->codec_tag =
            codec->codec_tag == MKTAG('h', 'v', 'c', '1') && av_match_ext(path, "mp4,mov")
                ? codec->codec_tag /* the only kind of H.265 that Apple's players take */
                : 0;
        codec->sample_aspect_ratio = stored.aspect;
        codec->video_delay = copy->reordering;
        take_headers(codec, first->packet);
        status = muxer_open(&copy->muxer, path, codec, &stored, matrix, settings, NULL);
    }
    avcodec_parameters_free(&codec);
    return status;
}

/* The container's decoding times may be missing, or of a clock that jumped. A frame is decoded when
 * the frame `reordering` places before it in showing order is shown. */
static int64_t next_dts(StreamCopy *copy, int64_t pts)
{
    copy->shown[0] = pts;
    for (int i = 0; i < copy->reordering && copy->shown[i] > copy->shown[i + 1]; i++)
        FFSWAP(int64_t, copy->shown[i], copy->shown[i + 1]);
    return copy->last_dts = FFMAX(copy->shown[0], copy->last_dts + muxer_least_step(&copy->muxer));
}

int stream_copy_write(StreamCopy *copy, KeptPacket *kept)
{
    const double tick = av_q2d(copy->muxer.time_base), time = kept->time - copy->origin;
    if (time < 0) /* of an open GOP, and refers to frames before the cut */
        return 0;
    /* No packet can be repeated across a gap that the file cannot hold, so that is closed up. */
    const double gap = copy->last_dts == INT64_MIN ? 0 : time - (double)copy->last_dts * tick;
    copy->origin += fmax(gap - muxer_longest_gap(&copy->muxer, time), 0);

    AVPacket *packet = kept->packet;
    packet->pts = llround((kept->time - copy->origin) / tick);
    packet->dts = next_dts(copy, packet->pts);
    packet->pts = FFMAX(packet->pts, packet->dts);
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
    return muxer_write_video(&copy->muxer, packet);
}
