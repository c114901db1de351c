#include "decoder.h"

#include <math.h>

#include "base/pool.h"
#include "video/clock.h"
#include "video/compat.h"
#include "video/convert.h"

/* How far a camera may get ahead. Up to the first, a burst is simply worked off. Beyond it frames
 * are decoded and dropped. Beyond the second, packets go too, unless the backlog is shrinking. */
#define STALE_FRAME_SECONDS 0.25
#define STALE_PACKET_SECONDS 1.5
#define CATCH_UP_PACE 1.25    /* times real time, for it to count as shrinking */
#define MAX_STEP_SECONDS 1.0  /* of footage from packet to packet; more is a jump of the clock */
#define MAX_DROP_SECONDS 0.19 /* of footage in a row: 5 frames a second still show who passed */

#define BLIND_SECONDS 1.0 /* of packets without a picture, until that is said */
#define MAX_FAULTS_IN_A_ROW 32

/* A camera whose packets give no picture is lost too, but its next key frame may be far off. */
#define KEY_FRAME_TIMEOUTS 3

/* From this size on a picture is analysed at a third or less, where the edges of a key frame's
 * blocks don't show. Smoothing them is a tenth of its cost. */
#define COARSE_PIXELS (1280 * 720)

#define MAX_AUTO_THREADS 8 /* each holds frames, and more outrun the separator */

static int open_codec(Decoder *decoder, AVDictionary **options)
{
    const Demuxer *demuxer = &decoder->demuxer;
    const SourceSettings *settings = demuxer->settings;
    const AVCodec *codec = avcodec_find_decoder(demuxer->stream->codecpar->codec_id);
    if (!codec)
        return AVERROR_DECODER_NOT_FOUND;
    avcodec_free_context(&decoder->codec);
    AVCodecContext *context = decoder->codec = avcodec_alloc_context3(codec);
    if (!context || avcodec_parameters_to_context(context, demuxer->stream->codecpar) < 0)
        return AVERROR(ENOMEM);
    const int cpus = sdr_cpu_count();
    context->opaque = demuxer->damage;
    context->pkt_timebase = decoder->time_base;
    context->max_pixels = DECODER_MAX_PIXELS;
    context->thread_count = settings->threads ? settings->threads
                            : cpus > 1        ? FFMIN(cpus + 1, MAX_AUTO_THREADS)
                                              : 1;
    if (demuxer->camera || settings->low_delay) /* each frame thread adds a frame of delay */
        context->thread_type = FF_THREAD_SLICE;
    if (!packet_timer_describe(decoder->timer, demuxer->stream, demuxer->sound, demuxer->max_gap))
        return AVERROR(ENOMEM);
    hardware_attach(settings->hardware, context);
    packet_set_number(context, decoder->packet, decoder->number); /* before its threads start */
    return avcodec_open2(context, codec, options);
}

bool decoder_open(Decoder *decoder, const Address *address, const SourceSettings *settings,
                  Damage *damage, PacketTimer *timer, Error *error)
{
    *decoder = (Decoder){.timer = timer};
    log_forget();
    Demuxer *demuxer = &decoder->demuxer;
    if (!demuxer_open(demuxer, address, settings, damage, error))
        return false;
    decoder->turn = turn_of_matrix(stream_display_matrix(demuxer->stream));
    decoder->aspect = demuxer->stream->sample_aspect_ratio;
    decoder->time_base = demuxer->stream->time_base;
    decoder->keeps_packets = settings->quick_gap > 0 && !demuxer->own.numbered;
    if (demuxer->sound)
        decoder->sound_time_base = demuxer->sound->time_base;
    if (!(decoder->packet = av_packet_alloc()))
        return fail_memory(error);

    const int status = open_codec(decoder, &demuxer->unused);
    if (status == AVERROR_DECODER_NOT_FOUND)
        return fail(error, "%s: FFmpeg has no decoder for its codec (%s)", address->name,
                    avcodec_get_name(demuxer->stream->codecpar->codec_id));
    if (status < 0)
        return fail_av(error, address->name, "cannot decode", status);
    const AVDictionaryEntry *unknown =
        av_dict_get(demuxer->unused, "", NULL, AV_DICT_IGNORE_SUFFIX);
    if (unknown)
        return fail(error, "%s: FFmpeg has no option '%s' for this input", address->name,
                    unknown->key);
    return true;
}

void decoder_close(Decoder *decoder)
{
    receiver_stop(&decoder->receiver);
    avcodec_free_context(&decoder->codec);
    av_packet_free(&decoder->packet);
    stretch_drop(&decoder->stretch, 0, decoder->stretch.count);
    demuxer_close(&decoder->demuxer);
}

static bool is_continuous(const Decoder *decoder)
{
    return decoder->demuxer.camera && !decoder->demuxer.segmented;
}

/* Seconds on the input's own clock; for a camera without one, on ours. Otherwise NAN. */
static double stamp_of(const Decoder *decoder, int64_t stamp, AVRational base, double arrival)
{
    if (!decoder->demuxer.stamped)
        return decoder->demuxer.camera ? arrival : NAN;
    return stamp == AV_NOPTS_VALUE ? NAN : (double)stamp * av_q2d(base);
}

/* Packets are skipped only towards a key frame that has come already, so never blindly. A burst
 * after a stall is decoded whole, if that goes faster than the camera films. */
static bool should_skip(Decoder *decoder, const AVPacket *packet, double arrival)
{
    const double now = clock_now(),
                 stamp = stamp_of(decoder, packet->dts, decoder->time_base, arrival);
    const double step = stamp - decoder->last_stamp;
    decoder->last_stamp = stamp;
    if (decoder->skipping && !(packet->flags & AV_PKT_FLAG_KEY))
        return true;
    if (now - arrival <= STALE_FRAME_SECONDS) {
        decoder->behind_since = now;
        decoder->caught_up = 0;
    } else if (step > 0 && step <= MAX_STEP_SECONDS) {
        decoder->caught_up += decoder->skipping ? 0 : step;
    }
    return decoder->skipping = now - arrival > STALE_PACKET_SECONDS &&
                               receiver_has_key_frame(decoder->receiver) &&
                               decoder->caught_up < CATCH_UP_PACE * (now - decoder->behind_since);
}

/* The next video packet to decode. Every packet passes the timer on the way. */
static int next_packet(Decoder *decoder)
{
    AVPacket *packet = decoder->packet;
    for (;; av_packet_unref(packet)) {
        double arrival = 0;
        const int status = decoder->receiver ? receiver_read(decoder->receiver, packet, &arrival)
                                             : demuxer_read(&decoder->demuxer, packet);
        if (status < 0)
            return status;
        if (!decoder->receiver)
            arrival = clock_now();
        const int64_t stamp = packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
        if (!demuxer_is_video(&decoder->demuxer, packet)) {
            packet_timer_add(decoder->timer, TRACK_SOUND, packet,
                             stamp_of(decoder, stamp, decoder->sound_time_base, arrival));
            continue;
        }
        decoder->held = decoder->demuxer.own_format &&
                        decoder->demuxer.stream->codecpar->codec_id != decoder->codec->codec_id;
        if (decoder->held && !packet_timer_describe(decoder->timer, decoder->demuxer.stream, NULL,
                                                    decoder->demuxer.max_gap))
            return AVERROR(ENOMEM);
        decoder->number = packet_timer_add(decoder->timer, TRACK_VIDEO, packet,
                                           stamp_of(decoder, stamp, decoder->time_base, arrival));
        decoder->arrivals[decoder->number % DECODER_ARRIVALS] = arrival;
        if (!decoder->receiver || !should_skip(decoder, packet, arrival))
            return 0;
        decoder->dropped++;
        packet_timer_pass_over(decoder->timer, decoder->number);
    }
}

bool decoder_hold(Decoder *decoder)
{
    AVPacket *packet = decoder->packet;
    if (decoder->held_end || stretch_is_full(&decoder->stretch) ||
        (decoder->held_end = next_packet(decoder)))
        return false;
    const double stamp = stamp_of(decoder, packet->dts, decoder->time_base,
                                  decoder_arrival_of(decoder, decoder->number));
    if (!stretch_add(&decoder->stretch, packet, decoder->number, stamp))
        decoder->held_end = AVERROR(ENOMEM);
    av_packet_unref(packet);
    return !decoder->held_end;
}

/* As next_packet(), by way of the stretch. */
static int next_held_packet(Decoder *decoder, int64_t *number)
{
    Stretch *stretch = &decoder->stretch;
    if (stretch->fed < stretch->count) {
        decoder->replaying = clock_now();
    } else {
        if (stretch_is_full(stretch))
            stretch_drop(stretch, 0, stretch->count);
        if (!decoder_hold(decoder))
            return decoder->held_end;
    }
    *number = stretch->held[stretch->fed].number;
    return av_packet_ref(decoder->packet, stretch->held[stretch->fed++].packet);
}

/* Gives the codec a packet, or tells it to give up the frames that it holds. */
static void send_packet(Decoder *decoder)
{
    Damage *damage = decoder->demuxer.damage;
    int64_t number = -1;
    if (decoder->held)
        decoder->held = false;
    else if (decoder->keeps_packets)
        decoder->end = next_held_packet(decoder, &number);
    else
        decoder->end = next_packet(decoder);
    if (decoder->end || decoder->held) {
        if (avcodec_send_packet(decoder->codec, NULL) == AVERROR_INVALIDDATA)
            damage->count++;
        return;
    }
    if (!decoder->fruitless++)
        decoder->waiting_since = clock_now();
    packet_set_number(decoder->codec, decoder->packet, number < 0 ? decoder->number : number);
    if (avcodec_send_packet(decoder->codec, decoder->packet) < 0)
        damage->count++;
    av_packet_unref(decoder->packet);
}

/* The most packets that go in before a frame comes out, if all is well. */
static int usual_delay(const Decoder *decoder)
{
    return decoder->codec->has_b_frames + 2;
}

double decoder_arrival_of(const Decoder *decoder, int64_t number)
{
    const int64_t age = decoder->number - number;
    const bool known = number >= 0 && age >= 0 && age < DECODER_ARRIVALS;
    return decoder->arrivals[(known ? number : decoder->number) % DECODER_ARRIVALS];
}

/* Whether to drop a camera's frame for a newer one. A packet that was held is late by design. */
static bool is_stale(const Decoder *decoder, double stamp)
{
    const double newest = fmax(decoder_arrival_of(decoder, decoder->number), decoder->replaying);
    return decoder->receiver && clock_now() - newest > STALE_FRAME_SECONDS &&
           receiver_has_frame(decoder->receiver) &&
           !(fabs(stamp - decoder->shown_stamp) > MAX_DROP_SECONDS);
}

/* Whether to hand this frame out. */
static bool take_frame(Decoder *decoder, const AVFrame *frame)
{
    const int64_t number = frame_packet_number(frame);
    decoder->arrival = decoder_arrival_of(decoder, number);
    decoder->undecoded = FFMAX(decoder->fruitless - usual_delay(decoder), 0);
    decoder->fruitless = 0;
    decoder->blind = false;
    if ((frame->flags & AV_FRAME_FLAG_CORRUPT) || frame->decode_error_flags)
        decoder->demuxer.damage->logged = true;

    const Showing showing = stretch_show(&decoder->stretch, number);
    if (showing == SHOWING_AGAIN)
        return false;
    const double stamp =
        stamp_of(decoder, frame->best_effort_timestamp, decoder->time_base, decoder->arrival);
    if (showing != SHOWING_RARE_KEY && is_stale(decoder, stamp)) {
        decoder->dropped++;
        packet_timer_pass_over(decoder->timer, number);
        return false;
    }
    decoder->shown_stamp = stamp;
    return true;
}

/* For a camera whose packets give no picture: DECODER_BLIND, an AVERROR, or 0 to go on. */
static int check_blindness(Decoder *decoder)
{
    if (!is_continuous(decoder) || decoder->fruitless <= usual_delay(decoder))
        return 0;
    const double waited = clock_now() - decoder->waiting_since;
    const double timeout = decoder->demuxer.settings->timeout;
    if (timeout > 0 && waited > KEY_FRAME_TIMEOUTS * timeout)
        return AVERROR_INVALIDDATA;
    if (decoder->blind || waited < BLIND_SECONDS)
        return 0;
    decoder->blind = true;
    return DECODER_BLIND;
}

int decoder_read(Decoder *decoder, AVFrame *frame)
{
    /* Not sooner: after the first frame the caller sets up, and that is no reason to drop any. */
    if (is_continuous(decoder) && decoder->arrival > 0 && !decoder->receiver &&
        !(decoder->receiver = receiver_start(&decoder->demuxer)))
        return AVERROR(ENOMEM);
    for (int faults = 0;;) {
        int status = avcodec_receive_frame(decoder->codec, frame);
        if (status >= 0) {
            if (take_frame(decoder, frame))
                return hardware_fetch(decoder->demuxer.settings->hardware, decoder->codec, frame);
        } else if (status == AVERROR_EOF && decoder->held) {
            if ((status = open_codec(decoder, NULL)) < 0)
                return status;
        } else if (decoder->end && (status == AVERROR_EOF || status == AVERROR(EAGAIN))) {
            return decoder->end;
        } else if (status == AVERROR(EAGAIN)) {
            if ((status = check_blindness(decoder)) < 0)
                return status;
            faults = 0;
            send_packet(decoder);
        } else if (status == AVERROR(ENOMEM) || ++faults > MAX_FAULTS_IN_A_ROW) {
            return status;
        } else {
            decoder->demuxer.damage->count++;
        }
    }
}

bool decoder_decode_alone(Decoder *decoder, int index, AVFrame *frame)
{
    AVCodecContext *codec = decoder->codec;
    const enum AVDiscard unfiltered = codec->skip_loop_filter;
    if (decoder->demuxer.settings->coarse_glances && codec->width * codec->height >= COARSE_PIXELS)
        codec->skip_loop_filter = AVDISCARD_ALL;
    decoder->demuxer.damage->skipping = true;
    avcodec_flush_buffers(codec);
    const bool decoded = avcodec_send_packet(codec, decoder->stretch.held[index].packet) >= 0 &&
                         avcodec_send_packet(codec, NULL) >= 0 &&
                         avcodec_receive_frame(codec, frame) >= 0 &&
                         hardware_fetch(decoder->demuxer.settings->hardware, codec, frame) >= 0;
    avcodec_flush_buffers(codec);
    codec->skip_loop_filter = unfiltered;
    decoder->stretch.fed = decoder->end = 0;
    decoder->stretch.restarted = true;
    return decoded;
}

bool decoder_seek(Decoder *decoder, int64_t stamp)
{
    avcodec_flush_buffers(decoder->codec);
    av_packet_unref(decoder->packet);
    stretch_drop(&decoder->stretch, 0, decoder->stretch.count);
    decoder->end = decoder->held_end = 0;
    decoder->held = false;
    packet_timer_reset(decoder->timer);
    return demuxer_seek(&decoder->demuxer, stamp);
}
