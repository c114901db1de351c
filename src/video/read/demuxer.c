#include "demuxer.h"

#include <libavutil/avstring.h>
#include <libavutil/imgutils.h>
#include <math.h>
#include <string.h>

#include "video/clock.h"

#define DEVICE_POLL_SECONDS 0.005 /* libavdevice has nothing to wait on */
#define SEGMENT_SECONDS 20.0      /* the silence between two of the longest in common use */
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
    demuxer->deadline = demuxer_is_remote(demuxer) && timeout > 0
                            ? clock_now() + timeout - demuxer->waited
                            : INFINITY;
}

int demuxer_should_give_up(void *opaque)
{
    const Demuxer *demuxer = opaque;
    return stopped(demuxer) || clock_now() > demuxer->deadline;
}

int demuxer_cause(Demuxer *demuxer, int status)
{
    return stopped(demuxer)                                            ? AVERROR_EXIT
           : demuxer_should_give_up(demuxer) || status == AVERROR_EXIT ? AVERROR(ETIMEDOUT)
           : demuxer->file.error                                       ? demuxer->file.error
                                                                       : status;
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
    demuxer->hung_up =
        demuxer->unsized && (status == AVERROR(EIO) || (context->pb && context->pb->error));
    return demuxer->unsized && status == AVERROR(EIO) ? AVERROR_EOF : status;
}

/* A frame from V4L2 lies in the driver's memory, which goes with the device when it is lost. */
static int copy_from_driver(AVPacket *packet)
{
    AVBufferRef *drivers = packet->buf;
    packet->buf = NULL;
    const int status = av_packet_make_refcounted(packet);
    av_buffer_unref(&drivers);
    return status;
}

/* A packet that wraps a frame can be decoded only once, and hides its size. */
static int unwrap_frame(AVPacket *packet)
{
    const AVFrame *frame = (const AVFrame *)packet->data;
    const int size = av_image_get_buffer_size(frame->format, frame->width, frame->height, 1);
    AVBufferRef *raw =
        size > 0 ? av_buffer_allocz((size_t)size + AV_INPUT_BUFFER_PADDING_SIZE) : NULL;
    if (!raw)
        return AVERROR(ENOMEM);
    av_image_copy_to_buffer(raw->data, size, (const uint8_t *const *)frame->data, frame->linesize,
                            frame->format, frame->width, frame->height, 1);
    av_buffer_unref(&packet->buf);
    packet->buf = raw;
    packet->data = raw->data;
    packet->size = size;
    return 0;
}

static bool is_wanted(Demuxer *demuxer, const AVPacket *packet)
{
    Repeats *repeats = demuxer->repeats;
    if (packet->size <= 0)
        return false;
    if (demuxer_is_video(demuxer, packet))
        return !repeats || repeats_admit(repeats, packet, demuxer->duration > 0);
    return demuxer->sound && packet->stream_index == demuxer->sound->index &&
           !(repeats && repeats->rejoining);
}

static int take_packet(Demuxer *demuxer, AVPacket *packet)
{
    if (demuxer->own_format || !demuxer_is_video(demuxer, packet))
        return 0;
    check_packet(demuxer, packet);
    return demuxer->unwraps                                         ? unwrap_frame(packet)
           : av_match_name("v4l2", demuxer->context->iformat->name) ? copy_from_driver(packet)
                                                                    : 0;
}

static int read_wanted(Demuxer *demuxer, AVPacket *packet)
{
    for (int faults = 0; faults < MAX_FAULTS_IN_A_ROW;) {
        if (demuxer_should_give_up(demuxer))
            return demuxer_cause(demuxer, 0);
        const int status = demuxer->own_format ? demuxer->own_format->read(&demuxer->own, packet)
                                               : av_read_frame(demuxer->context, packet);
        if (status >= 0) {
            if (is_wanted(demuxer, packet))
                return take_packet(demuxer, packet);
            av_packet_unref(packet);
        } else if (demuxer->own_format) {
            return demuxer_cause(demuxer, status);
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

/* Sound alone does not keep a camera from being lost. */
static int read_in_time(Demuxer *demuxer, AVPacket *packet)
{
    const double started = clock_now();
    demuxer_start_waiting(demuxer);
    const int status = read_wanted(demuxer, packet);
    const bool sound = status == 0 && !demuxer_is_video(demuxer, packet);
    demuxer->waited = sound ? demuxer->waited + clock_now() - started : 0;
    return status;
}

int demuxer_read(Demuxer *demuxer, AVPacket *packet)
{
    AVPacket *peeked;
    if (!demuxer->peeked || av_fifo_read(demuxer->peeked, &peeked, 1) < 0)
        return demuxer->peeked_end ? demuxer->peeked_end : read_in_time(demuxer, packet);
    av_packet_move_ref(packet, peeked);
    av_packet_free(&peeked);
    return 0;
}

const AVPacket *demuxer_peek(Demuxer *demuxer)
{
    if (demuxer->peeked_end)
        return NULL;
    if (!demuxer->peeked)
        demuxer->peeked = av_fifo_alloc2(64, sizeof(AVPacket *), AV_FIFO_FLAG_AUTO_GROW);
    AVPacket *packet = demuxer->peeked ? av_packet_alloc() : NULL;
    demuxer->peeked_end = packet ? read_in_time(demuxer, packet) : AVERROR(ENOMEM);
    if (!demuxer->peeked_end)
        demuxer->peeked_end = av_fifo_write(demuxer->peeked, &packet, 1);
    if (demuxer->peeked_end)
        av_packet_free(&packet);
    return packet;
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
        if (!demuxer_is_video(demuxer, packet)) {
            av_packet_unref(packet);
            continue;
        }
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
    if (demuxer->own_format)
        return demuxer->own_format->seek(&demuxer->own, stamp);
    demuxer_start_waiting(demuxer);
    if (demuxer->context->iformat->flags & AVFMT_TS_DISCONT)
        return seek_by_scan(demuxer, stamp);
    return av_seek_frame(demuxer->context, demuxer->stream->index, stamp, AVSEEK_FLAG_BACKWARD) >=
           0;
}
