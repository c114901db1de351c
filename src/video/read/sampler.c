#include "sampler.h"

#include <libavcodec/avcodec.h>
#include <math.h>
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "demuxer.h"
#include "timeline.h"
#include "video/compat.h"
#include "video/convert.h"

/* What may be decoded only to get from a key frame to a sample: this many pixels at first, which is
 * all of a short clip, and then this share of the frames that go by. */
#define FIRST_PIXELS 2.5e8
#define DECODED_SHARE 0.04

#define JITTER_SECONDS 0.5
#define ROUNDING 1e-6 /* seconds */

enum { MOST_AHEAD = 4096, MOST_DELAY = 64 }; /* packets: read ahead, and within the codec */

typedef struct TimedPacket {
    AVPacket *packet;
    double time;
} TimedPacket;

struct Sampler {
    Address address;
    SourceSettings settings;
    VideoFormat format;
    Damage damage;
    Demuxer demuxer;
    Timeline timeline; /* of the packets, in their order; the frames come out at the same times */
    AVCodecContext *codec; /* NULL while it rests */
    Converter converter;
    Levels levels;
    bool ended;

    TimedPacket ahead[MOST_AHEAD]; /* read, and not yet decoded */
    int first, count;
    double times[MOST_DELAY];     /* of the frames within the codec */
    int64_t optional[MOST_DELAY]; /* the pts of those that it may leave out, or AV_NOPTS_VALUE */
    int64_t sent, received;
    int64_t first_pts; /* of those sent */
    bool needs_key;    /* the codec has forgotten what the next packets build on */
    double credit;     /* frames that may yet be decoded on the way */
};

static TimedPacket *packet_at(Sampler *sampler, int index)
{
    return &sampler->ahead[(sampler->first + index) % MOST_AHEAD];
}

static void drop_packets(Sampler *sampler, int count)
{
    for (int i = 0; i < count; i++)
        av_packet_free(&packet_at(sampler, i)->packet);
    sampler->first = (sampler->first + count) % MOST_AHEAD;
    sampler->count -= count;
}

static int64_t ticks(const Sampler *sampler, double seconds)
{
    return llround(fmin(seconds / av_q2d(sampler->demuxer.stream->time_base), 0x1p60));
}

/* Whether the packets' own timestamps tell the time. */
static bool is_stamped(const Sampler *sampler)
{
    return sampler->demuxer.stamped &&
           (!sampler->settings.rate.num || sampler->demuxer.own.numbered);
}

/* Appends the next packet. NULL at the end. */
static const TimedPacket *read_ahead(Sampler *sampler)
{
    AVPacket *packet = sampler->ended ? NULL : av_packet_alloc();
    if (!packet || demuxer_read(&sampler->demuxer, packet) < 0) {
        av_packet_free(&packet);
        sampler->ended = true;
        return NULL;
    }
    const double frame_seconds = 1 / av_q2d(sampler->format.rate);
    TimedPacket *timed = packet_at(sampler, sampler->count++);
    if (is_stamped(sampler)) {
        const int64_t at = timeline_place(&sampler->timeline, packet->dts,
                                          FFMAX(ticks(sampler, frame_seconds), 1));
        timed->time = (double)at * av_q2d(sampler->demuxer.stream->time_base);
    } else {
        timed->time =
            (double)timeline_place(&sampler->timeline, TIMELINE_NO_STAMP, 1) * frame_seconds;
    }
    timed->packet = packet;
    sampler->credit += DECODED_SHARE;
    return timed;
}

/* Makes the packet that was read last the next to decode. */
static void restart(Sampler *sampler)
{
    drop_packets(sampler, FFMAX(sampler->count - 1, 0));
    if (sampler->sent)
        avcodec_flush_buffers(sampler->codec);
    sampler->sent = sampler->received = 0;
    sampler->needs_key = false;
}

/* After a failure the position is unknown, and the samples end. */
static void seek(Sampler *sampler, double seconds)
{
    if (!is_stamped(sampler) || !sampler->timeline.anchored || sampler->ended)
        return;
    sampler->ended =
        !demuxer_seek(&sampler->demuxer, ticks(sampler, seconds) - sampler->timeline.offset);
    drop_packets(sampler, sampler->count);
    restart(sampler);
    timeline_seek(&sampler->timeline);
}

static bool open_codec(Sampler *sampler)
{
    const AVCodecParameters *parameters = sampler->demuxer.stream->codecpar;
    const AVCodec *codec = avcodec_find_decoder(parameters->codec_id);
    AVCodecContext *context = sampler->codec = codec ? avcodec_alloc_context3(codec) : NULL;
    if (!context || avcodec_parameters_to_context(context, parameters) < 0)
        return false;
    context->max_pixels = DECODER_MAX_PIXELS;
    context->thread_count = 1; /* each further one would decode a frame past every sample */
    AVDictionary *options = NULL;
    const bool opened = av_dict_copy(&options, sampler->demuxer.unused, 0) >= 0 &&
                        avcodec_open2(context, codec, &options) >= 0;
    av_dict_free(&options);
    return opened;
}

Sampler *sampler_open(const Address *address, const SourceSettings *settings,
                      const VideoFormat *format, double start)
{
    Sampler *sampler = calloc(1, sizeof *sampler);
    if (!sampler)
        return NULL;
    sampler->address = *address;
    sampler->settings = *settings;
    sampler->settings.history = NULL;
    sampler->settings.note = NULL;
    sampler->format = *format;
    sampler->levels = settings->levels;
    sampler->credit = FIRST_PIXELS / format->width / format->height;
    Error ignored;
    if (!demuxer_open(&sampler->demuxer, &sampler->address, &sampler->settings, &sampler->damage,
                      &ignored) ||
        !open_codec(sampler)) {
        sampler_close(&sampler);
        return NULL;
    }
    timeline_init(&sampler->timeline, ticks(sampler, JITTER_SECONDS),
                  ticks(sampler, sampler->demuxer.max_gap));
    /* The first packets may have no decoding time. */
    while (start > 0 && !sampler->timeline.anchored && sampler->count < MOST_DELAY &&
           read_ahead(sampler))
        continue;
    if (start > 0)
        seek(sampler, start);
    return sampler;
}

void sampler_close(Sampler **handle)
{
    Sampler *sampler = *handle;
    if (!sampler)
        return;
    drop_packets(sampler, sampler->count);
    avcodec_free_context(&sampler->codec);
    demuxer_close(&sampler->demuxer);
    converter_free(&sampler->converter);
    free(sampler);
    *handle = NULL;
}

void sampler_rest(Sampler *sampler)
{
    if (!sampler->codec)
        return;
    avcodec_free_context(&sampler->codec);
    sampler->sent = sampler->received = 0;
    sampler->needs_key = true;
#ifdef __GLIBC__
    malloc_trim(0); /* the survey's pictures are not needed again */
#endif
}

/* Where every frame is a key frame, packets are large, and seeking beats reading them. */
static bool should_seek(Sampler *sampler, double earliest, double latest)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get(sampler->codec->codec_id);
    const AVInputFormat *container = sampler->demuxer.context->iformat;
    const double position =
        (double)sampler->timeline.last * av_q2d(sampler->demuxer.stream->time_base);
    return codec && codec->props & AV_CODEC_PROP_INTRA_ONLY &&
           !(container && container->flags & AVFMT_TS_DISCONT) && latest > earliest &&
           earliest - position > 1 && earliest < sampler->demuxer.duration;
}

/* Reads up to `latest`, and drops what a key frame makes needless. */
static void choose_start(Sampler *sampler, double earliest, double latest)
{
    if (should_seek(sampler, earliest, latest))
        seek(sampler, earliest);
    int before = 0; /* packets to decode on the way */
    while (before < sampler->count && packet_at(sampler, before)->time < earliest)
        before++;
    const TimedPacket *last = sampler->count ? packet_at(sampler, sampler->count - 1) : NULL;
    while ((!last || last->time < latest) && sampler->count < MOST_AHEAD &&
           (last = read_ahead(sampler))) {
        before += last->time < earliest;
        /* A frame that is wanted exactly may be in the codec already, and then this is too late. */
        if (last->packet->flags & AV_PKT_FLAG_KEY && (latest > earliest || last->time < earliest)) {
            restart(sampler);
            before = 0;
            if (last->time >= earliest)
                return;
        }
    }
    if (!sampler->needs_key && (latest <= earliest || before <= sampler->credit)) {
        sampler->credit -= latest > earliest ? before : 0;
        return;
    }
    do
        drop_packets(sampler, sampler->count);
    while ((last = read_ahead(sampler)) && !(last->packet->flags & AV_PKT_FLAG_KEY));
    restart(sampler);
}

/* Whether the codec may leave this packet out if no frame builds on it. Such a frame is shown no
 * later than its turn. H.265 does not say so reliably. */
static bool is_optional(const Sampler *sampler, const TimedPacket *next, double earliest)
{
    const AVCodecContext *codec = sampler->codec;
    return codec->codec_id == AV_CODEC_ID_H264 && codec->field_order <= AV_FIELD_PROGRESSIVE &&
           next->time < earliest && sampler->first_pts != AV_NOPTS_VALUE &&
           next->packet->pts > sampler->first_pts;
}

static bool send_next(Sampler *sampler, double earliest)
{
    const TimedPacket *next = packet_at(sampler, 0);
    if (!sampler->sent)
        sampler->first_pts = next->packet->pts;
    const bool optional = is_optional(sampler, next, earliest);
    sampler->codec->skip_frame = optional ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;
    sampler->optional[sampler->sent % MOST_DELAY] = optional ? next->packet->pts : AV_NOPTS_VALUE;
    sampler->times[sampler->sent++ % MOST_DELAY] = next->time;
    const int status = avcodec_send_packet(sampler->codec, next->packet);
    drop_packets(sampler, 1);
    return status >= 0;
}

/* Frames that were left out before this one count as received. */
static double time_of(Sampler *sampler, const AVFrame *frame)
{
    for (int i = 0; i < FFMIN(sampler->sent, MOST_DELAY); i++)
        if (sampler->optional[i] != AV_NOPTS_VALUE && sampler->optional[i] <= frame->pts) {
            sampler->received += sampler->optional[i] < frame->pts;
            sampler->optional[i] = AV_NOPTS_VALUE;
        }
    sampler->received = FFMAX(sampler->received, sampler->sent - MOST_DELAY) + 1;
    return sampler->times[(FFMIN(sampler->received, sampler->sent) - 1) % MOST_DELAY];
}

static bool decode(Sampler *sampler, double earliest, AVFrame *frame, double *time)
{
    for (int faults = 0; faults < MOST_DELAY;) {
        const int status = avcodec_receive_frame(sampler->codec, frame);
        if (status >= 0) {
            *time = time_of(sampler, frame);
            return true;
        }
        if (status == AVERROR_EOF)
            return false;
        if (status != AVERROR(EAGAIN)) {
            faults++;
        } else if (!sampler->count && !read_ahead(sampler)) {
            faults += avcodec_send_packet(sampler->codec, NULL) < 0;
        } else {
            faults += !send_next(sampler, earliest);
        }
    }
    return false;
}

bool sampler_read(Sampler *sampler, double earliest, double latest, AVFrame *frame, double *time)
{
    if (!sampler->codec && !open_codec(sampler))
        return false;
    choose_start(sampler, earliest - ROUNDING, latest - ROUNDING);
    do {
        if (!decode(sampler, earliest - ROUNDING, frame, time))
            return false;
    } while (*time < earliest - ROUNDING);

    const bool chosen = sampler->settings.levels.white != sampler->settings.levels.black ||
                        sampler->settings.full_levels;
    if (!chosen && (sampler->levels.white != sampler->levels.black || levels_are_needed(frame)))
        levels_follow(&sampler->levels, frame);
    const int turn =
        turn_of_frame(frame, turn_of_matrix(stream_display_matrix(sampler->demuxer.stream)));
    return levels_stretch(&sampler->levels, frame, &sampler->format) >= 0 &&
           convert(&sampler->converter, frame, turn, &sampler->format) >= 0;
}
