#include "decoder.h"

#include "base/pool.h"
#include "video/clock.h"
#include "video/compat.h"
#include "video/convert.h"

/* How far a camera may get ahead. Up to the first, a burst is simply worked off. Beyond it frames
 * are decoded and dropped; beyond the second, decoding itself is too slow and packets go too. */
#define STALE_FRAME_SECONDS 0.25
#define STALE_PACKET_SECONDS 1.5

/* A camera whose packets give no picture is lost too, but its next key frame may be far off. */
#define KEY_FRAME_TIMEOUTS 3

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
    return avcodec_open2(context, codec, options);
}

bool decoder_open(Decoder *decoder, const Address *address, const SourceSettings *settings,
                  Damage *damage, Error *error)
{
    *decoder = (Decoder){0};
    log_forget();
    Demuxer *demuxer = &decoder->demuxer;
    if (!demuxer_open(demuxer, address, settings, damage, error))
        return false;
    decoder->turn = turn_of_matrix(stream_display_matrix(demuxer->stream));
    decoder->aspect = demuxer->stream->sample_aspect_ratio;
    decoder->time_base = demuxer->stream->time_base;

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

    decoder->packet = av_packet_alloc();
    decoder->continuous = demuxer->camera && !demuxer->segmented;
    return decoder->packet || fail_memory(error);
}

void decoder_close(Decoder *decoder)
{
    receiver_stop(&decoder->receiver);
    avcodec_free_context(&decoder->codec);
    av_packet_free(&decoder->packet);
    demuxer_close(&decoder->demuxer);
}

static bool is_behind(Decoder *decoder, double arrival, double seconds)
{
    return decoder->receiver && clock_now() - arrival > seconds &&
           receiver_has_more(decoder->receiver);
}

static int next_packet(Decoder *decoder, double *arrival)
{
    AVPacket *packet = decoder->packet;
    if (!decoder->receiver) {
        const int status = demuxer_read(&decoder->demuxer, packet);
        *arrival = clock_now();
        return status;
    }
    for (;;) {
        const int status = receiver_read(decoder->receiver, packet, arrival);
        if (status < 0)
            return status;
        if (is_behind(decoder, *arrival, STALE_PACKET_SECONDS))
            decoder->skipping = true;
        else if (packet->flags & AV_PKT_FLAG_KEY)
            decoder->skipping = false;
        if (!decoder->skipping)
            return 0;
        decoder->dropped++;
        av_packet_unref(packet);
    }
}

/* Gives the codec a packet, or tells it to give up the frames that it holds. */
static void send_packet(Decoder *decoder)
{
    const Demuxer *demuxer = &decoder->demuxer;
    AVPacket *packet = decoder->packet;
    double arrival = clock_now();
    if (!decoder->held)
        decoder->end = next_packet(decoder, &arrival);
    decoder->held = !decoder->end && demuxer->images.count &&
                    demuxer->stream->codecpar->codec_id != decoder->codec->codec_id;
    if (decoder->end || decoder->held) {
        if (avcodec_send_packet(decoder->codec, NULL) == AVERROR_INVALIDDATA)
            demuxer->damage->count++;
        return;
    }
    decoder->latest = (decoder->latest + 1) % DECODER_ARRIVALS;
    decoder->arrivals[decoder->latest].pts = packet->pts;
    decoder->arrivals[decoder->latest].moment = arrival;
    if (avcodec_send_packet(decoder->codec, packet) < 0)
        demuxer->damage->count++;
    av_packet_unref(packet);
}

static double arrival_of(const Decoder *decoder, int64_t pts)
{
    for (unsigned age = 0; age < DECODER_ARRIVALS; age++) {
        const unsigned i = (decoder->latest + DECODER_ARRIVALS - age) % DECODER_ARRIVALS;
        if (decoder->arrivals[i].pts == pts && decoder->arrivals[i].moment > 0)
            return decoder->arrivals[i].moment;
    }
    return decoder->arrivals[decoder->latest].moment;
}

int decoder_read(Decoder *decoder, AVFrame *frame)
{
    Damage *damage = decoder->demuxer.damage;
    /* Not sooner: after the first frame the caller sets up, and that is no reason to drop any. */
    if (decoder->continuous && decoder->arrival > 0 && !decoder->receiver &&
        !(decoder->receiver = receiver_start(&decoder->demuxer)))
        return AVERROR(ENOMEM);
    const double timeout = decoder->continuous ? decoder->demuxer.settings->timeout : 0;
    double last_frame = clock_now();
    for (int faults = 0;;) {
        int status = avcodec_receive_frame(decoder->codec, frame);
        if (status >= 0) {
            last_frame = clock_now();
            if ((frame->flags & AV_FRAME_FLAG_CORRUPT) || frame->decode_error_flags)
                damage->logged = true;
            decoder->arrival = arrival_of(decoder, frame->pts);
            if (!is_behind(decoder, decoder->arrivals[decoder->latest].moment, STALE_FRAME_SECONDS))
                return 0;
            decoder->dropped++;
        } else if (status == AVERROR_EOF && decoder->held) {
            status = open_codec(decoder, NULL);
            if (status < 0)
                return status;
        } else if (decoder->end && (status == AVERROR_EOF || status == AVERROR(EAGAIN))) {
            return decoder->end;
        } else if (timeout > 0 && clock_now() - last_frame > KEY_FRAME_TIMEOUTS * timeout) {
            return AVERROR_INVALIDDATA;
        } else if (status == AVERROR(EAGAIN)) {
            faults = 0;
            send_packet(decoder);
        } else if (status == AVERROR(ENOMEM) || ++faults > DECODER_ARRIVALS) {
            return status;
        } else {
            damage->count++;
        }
    }
}

bool decoder_seek(Decoder *decoder, int64_t stamp)
{
    avcodec_flush_buffers(decoder->codec);
    av_packet_unref(decoder->packet);
    decoder->end = 0;
    decoder->held = false;
    return demuxer_seek(&decoder->demuxer, stamp);
}
