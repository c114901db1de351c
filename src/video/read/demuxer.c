#include "demuxer.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <string.h>

#include "video/clock.h"

#define DEVICE_POLL_SECONDS 0.005 /* libavdevice has nothing to wait on */
#define SEGMENT_SECONDS 20.0      /* the silence between two of the longest in common use */
#define MAX_IMAGE_BYTES ((size_t)1 << 30)
#define PARSER_DELAY_PACKETS 3
#define Y4M_MARKER_BYTES 6      /* "FRAME\n" */
#define MAX_FAULTS_IN_A_ROW 100 /* then the rest of the file is given up */

static bool stopped(const Demuxer *demuxer)
{
    return demuxer->cancelled || (demuxer->settings->stop && *demuxer->settings->stop);
}

void demuxer_start_waiting(Demuxer *demuxer)
{
    const double timeout = demuxer->settings->timeout + (demuxer->segmented ? SEGMENT_SECONDS : 0);
    demuxer->deadline =
        demuxer_is_remote(demuxer) && timeout > 0 ? clock_now() + timeout : INFINITY;
}

int demuxer_should_give_up(void *opaque)
{
    const Demuxer *demuxer = opaque;
    return stopped(demuxer) || clock_now() > demuxer->deadline;
}

int demuxer_cause(Demuxer *demuxer, int status)
{
    return stopped(demuxer)                  ? AVERROR_EXIT
           : demuxer_should_give_up(demuxer) ? AVERROR(ETIMEDOUT)
           : demuxer->file.error             ? demuxer->file.error
                                             : status;
}

static int read_image(Demuxer *demuxer, AVPacket *packet)
{
    while (demuxer->next_image < demuxer->images.count) {
        const char *path = demuxer->images.paths[demuxer->next_image++];
        uint8_t *bytes;
        size_t size;
        Error ignored;
        if (file_load(path, MAX_IMAGE_BYTES, &bytes, &size, &ignored) && size &&
            av_packet_from_data(packet, bytes, (int)size) == 0) {
            demuxer->stream->codecpar->codec_id = image_codec(path);
            packet->pts = packet->dts = (int64_t)demuxer->next_image - 1;
            packet->duration = 1;
            packet->flags = AV_PKT_FLAG_KEY;
            return 0;
        }
        av_free(bytes);
        demuxer->damage->count++;
    }
    return AVERROR_EOF;
}

/* MPEG-TS also calls a packet corrupt where two recordings were joined. There a key frame follows,
 * as soon as the parser lets go of it. */
static void check_packet(Demuxer *demuxer, const AVPacket *packet)
{
    const bool corrupt = packet->flags & AV_PKT_FLAG_CORRUPT;
    demuxer->packet_end = packet->pos + packet->size;
    if (demuxer->doubt && (packet->flags & AV_PKT_FLAG_KEY))
        demuxer->doubt = 0;
    else if (demuxer->doubt && --demuxer->doubt == 0)
        demuxer->damage->logged = true;
    if (corrupt && strcmp(demuxer->context->iformat->name, "mpegts") != 0)
        demuxer->damage->logged = true;
    else if (corrupt && !demuxer->doubt)
        demuxer->doubt = PARSER_DELAY_PACKETS;
}

static int check_end(Demuxer *demuxer, int status)
{
    AVFormatContext *context = demuxer->context;
    /* YUV4MPEG drops a last frame that is cut short without a word. */
    const bool left_over = !strcmp(context->iformat->name, "yuv4mpegpipe") &&
                           avio_tell(context->pb) > demuxer->packet_end + Y4M_MARKER_BYTES;
    if (demuxer->doubt || left_over)
        demuxer->damage->logged = true;
    /* HTTP calls it an error when a stream of no stated length is closed. */
    const bool closed =
        demuxer->camera && demuxer->address->kind == ADDRESS_URL && status == AVERROR(EIO);
    return closed ? AVERROR_EOF : status;
}

/* A raw frame from V4L2 lies in the driver's memory, which goes with the device when it is lost. */
static int copy_from_driver(const Demuxer *demuxer, AVPacket *packet)
{
    if (demuxer->stream->codecpar->codec_id != AV_CODEC_ID_RAWVIDEO ||
        !av_match_name("v4l2", demuxer->context->iformat->name))
        return 0;
    AVBufferRef *drivers = packet->buf;
    packet->buf = NULL;
    const int status = av_packet_make_refcounted(packet);
    av_buffer_unref(&drivers);
    return status;
}

int demuxer_read(Demuxer *demuxer, AVPacket *packet)
{
    if (demuxer->images.count)
        return stopped(demuxer) ? AVERROR_EXIT : read_image(demuxer, packet);
    demuxer_start_waiting(demuxer);
    for (int faults = 0; faults < MAX_FAULTS_IN_A_ROW;) {
        if (demuxer_should_give_up(demuxer))
            return demuxer_cause(demuxer, 0);
        const int status = av_read_frame(demuxer->context, packet);
        if (status >= 0) {
            if (packet->stream_index == demuxer->stream->index && packet->size > 0) {
                check_packet(demuxer, packet);
                return copy_from_driver(demuxer, packet);
            }
            av_packet_unref(packet);
        } else if (status == AVERROR(EAGAIN)) {
            if (demuxer->camera)
                clock_sleep(DEVICE_POLL_SECONDS);
        } else if (status == AVERROR_EOF || demuxer->file.error ||
                   (demuxer_is_remote(demuxer) && status != AVERROR_INVALIDDATA)) {
            return demuxer_cause(demuxer, check_end(demuxer, status));
        } else if (!stopped(demuxer) && !faults++) {
            demuxer->damage->count++;
        }
    }
    return AVERROR_EOF;
}

/* Where the clock may have been reset, a timestamp does not say where a frame is. So this reads,
 * without decoding, for as long as the clock runs evenly, and returns to the last key frame. */
static bool seek_by_scan(Demuxer *demuxer, int64_t stamp)
{
    const double max_step = demuxer->max_gap / av_q2d(demuxer->stream->time_base);
    int64_t position = -1, last = AV_NOPTS_VALUE;
    AVPacket *packet = av_packet_alloc();
    bool even = packet && av_seek_frame(demuxer->context, -1, 0, AVSEEK_FLAG_BYTE) >= 0;
    while (even && demuxer_read(demuxer, packet) == 0) {
        const double step = last == AV_NOPTS_VALUE ? 1 : (double)packet->dts - (double)last;
        last = packet->dts;
        even = last != AV_NOPTS_VALUE && last <= stamp && step > 0 && step <= max_step;
        if (even && (packet->flags & AV_PKT_FLAG_KEY) && packet->pts <= stamp && packet->pos >= 0)
            position = packet->pos;
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
    return position >= 0 && av_seek_frame(demuxer->context, -1, position, AVSEEK_FLAG_BYTE) >= 0;
}

bool demuxer_seek(Demuxer *demuxer, int64_t stamp)
{
    if (demuxer->images.count) {
        demuxer->next_image = FFMIN((size_t)FFMAX(stamp, 0), demuxer->images.count - 1);
        return true;
    }
    demuxer_start_waiting(demuxer);
    if (demuxer->context->iformat->flags & AVFMT_TS_DISCONT)
        return seek_by_scan(demuxer, stamp);
    return av_seek_frame(demuxer->context, demuxer->stream->index, stamp, AVSEEK_FLAG_BACKWARD) >=
           0;
}
