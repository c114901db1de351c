#include "url_kind.h"

#include <libavutil/avstring.h>
#include <math.h>

#include "video/clock.h"

#define LOOK_SECONDS 0.4 /* over which the pace is measured */
#define RECORDING_PACE                                                                             \
    3.0 /* times real time; a camera's rate may be guessed wrong, but not by this */
#define AHEAD_SECONDS 30.0 /* of footage; a camera's server has a key frame or two in store */
#define AHEAD_BYTES (64 << 20)

bool url_is_in_doubt(const Demuxer *demuxer)
{
    return demuxer->unsized && !demuxer->segmented && !demuxer->own_format &&
           av_stristart(demuxer->address->location, "http", NULL) &&
           strcmp(demuxer->context->iformat->name, "mpjpeg") != 0;
}

/* Seconds of footage from the packet before to this one. */
static double step_to(const Demuxer *demuxer, const AVPacket *packet, int64_t *last)
{
    const bool stamped =
        demuxer->stamped && packet->dts != AV_NOPTS_VALUE && *last != AV_NOPTS_VALUE;
    const double step =
        stamped ? ((double)packet->dts - (double)*last) * av_q2d(demuxer->stream->time_base) : -1;
    *last = packet->dts;
    return step >= 0 && step <= demuxer->max_gap ? step : 1 / av_q2d(demuxer->rate);
}

bool url_comes_like_a_recording(Demuxer *demuxer)
{
    double since = clock_now(), lately = 0, in_all = 0;
    int64_t last = AV_NOPTS_VALUE, bytes = 0;
    while (in_all < AHEAD_SECONDS && bytes < AHEAD_BYTES) {
        const AVPacket *packet = demuxer_peek(demuxer);
        const double step =
            packet && demuxer_is_video(demuxer, packet) ? step_to(demuxer, packet, &last) : 0;
        const double elapsed = clock_now() - since;
        lately += step;
        in_all += step;
        if ((elapsed >= LOOK_SECONDS || !packet) && lately < RECORDING_PACE * elapsed)
            return false;
        if (!packet)
            return demuxer->peeked_end == AVERROR_EOF;
        bytes += packet->size;
        if (elapsed >= LOOK_SECONDS) {
            since += elapsed;
            lately = 0;
        }
    }
    return true;
}

bool url_starts_over(Demuxer *demuxer, const Opening *earlier)
{
    for (int same = 0; same < earlier->count;) {
        const AVPacket *packet = demuxer_peek(demuxer);
        if (!packet || (demuxer_is_video(demuxer, packet) &&
                        repeats_checksum(packet) != earlier->sums[same++]))
            return false;
    }
    return earlier->count > 0;
}
