#include "sound.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>

#include "extradata.h"
#include "video/compat.h"
#include "video/filter_chain.h"

/* These take more codecs than their players do. */
#define STRICT_MUXERS "mp4,mov,ipod,mpegts"
#define COMMON_CODECS "aac,mp3,ac3,eac3"

enum { ENCODED_RATE = 48000, BITS_PER_CHANNEL = 64000 }; /* a second; every encoder takes these */

struct Sound {
    AVCodecParameters *codec;
    AVRational time_base; /* of the durations that come in */
    int rate;             /* of the samples that come in */
    AVPacket *packet;
    int64_t last_pts;
    bool ended;

    AVBSFContext *filter; /* of a copy, if it needs one */

    AVCodecContext *decoder, *encoder; /* NULL for a copy */
    FilterChain resampler;
    AVFrame *frame;
};

static bool holds(const AVOutputFormat *format, enum AVCodecID id)
{
    return av_match_name(format->name, STRICT_MUXERS)
               ? av_match_name(avcodec_get_name(id), COMMON_CODECS)
               : avformat_query_codec(format, id, FF_COMPLIANCE_NORMAL) == 1;
}

static bool start_copy(Sound *sound, const SoundSource *source, const AVOutputFormat *format)
{
    AVCodecParameters *codec = sound->codec;
    if (!holds(format, source->codec->codec_id) ||
        avcodec_parameters_copy(codec, source->codec) < 0)
        return false;
    codec->codec_tag = 0;
    if (codec->codec_id != AV_CODEC_ID_AAC || codec->extradata_size ||
        !strcmp(format->name, "mpegts"))
        return true;
    return source->first &&
           extradata_extract(&sound->filter, "aac_adtstoasc", codec, source->first) >= 0;
}

static bool start_decoder(Sound *sound, const AVCodecParameters *from)
{
    const AVCodec *codec = avcodec_find_decoder(from->codec_id);
    if (!codec || !(sound->decoder = avcodec_alloc_context3(codec)) ||
        avcodec_parameters_to_context(sound->decoder, from) < 0)
        return false;
    sound->decoder->pkt_timebase = (AVRational){1, sound->rate};
    return avcodec_open2(sound->decoder, codec, NULL) >= 0 && (sound->frame = av_frame_alloc());
}

static bool start_encoder(Sound *sound, int channels, const AVOutputFormat *format)
{
    const AVCodec *codec = avcodec_find_encoder(
        holds(format, AV_CODEC_ID_AAC) ? AV_CODEC_ID_AAC : format->audio_codec);
    AVCodecContext *encoder = sound->encoder = codec ? avcodec_alloc_context3(codec) : NULL;
    if (!encoder)
        return false;
    av_channel_layout_default(&encoder->ch_layout, channels);
    encoder->sample_fmt = encoder_sample_format(codec);
    encoder->sample_rate = ENCODED_RATE;
    encoder->time_base = (AVRational){1, ENCODED_RATE};
    encoder->bit_rate = BITS_PER_CHANNEL * channels;
    encoder->flags |= AV_CODEC_FLAG_BITEXACT;
    if (format->flags & AVFMT_GLOBALHEADER)
        encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    return avcodec_open2(encoder, codec, NULL) >= 0 &&
           avcodec_parameters_from_context(sound->codec, encoder) >= 0;
}

Sound *sound_open(const SoundSource *source, const AVOutputFormat *format)
{
    const AVCodecParameters *from = source->codec;
    const bool possible = format->audio_codec != AV_CODEC_ID_NONE && from->sample_rate > 0;
    Sound *sound = possible ? calloc(1, sizeof *sound) : NULL;
    if (!sound)
        return NULL;
    *sound = (Sound){avcodec_parameters_alloc(), source->time_base, from->sample_rate,
                     av_packet_alloc(), .last_pts = INT64_MIN};
    if (!sound->codec || !sound->packet ||
        !(start_copy(sound, source, format) ||
          (start_decoder(sound, from) &&
           start_encoder(sound, from->ch_layout.nb_channels > 1 ? 2 : 1, format))))
        sound_close(&sound);
    return sound;
}

void sound_close(Sound **handle)
{
    Sound *sound = *handle;
    if (!sound)
        return;
    avcodec_parameters_free(&sound->codec);
    av_packet_free(&sound->packet);
    av_bsf_free(&sound->filter);
    avcodec_free_context(&sound->decoder);
    avcodec_free_context(&sound->encoder);
    filter_chain_free(&sound->resampler);
    av_frame_free(&sound->frame);
    free(sound);
    *handle = NULL;
}

const AVCodecParameters *sound_codec(const Sound *sound)
{
    return sound->codec;
}

/* Only a decoded frame tells the format for sure. Gaps are filled with silence. */
static bool start_resampler(Sound *sound, const AVFrame *frame)
{
    const AVCodecContext *encoder = sound->encoder;
    char layout[128], from[256], to[128];
    av_channel_layout_describe(&frame->ch_layout, layout, sizeof layout);
    snprintf(from, sizeof from, "time_base=1/%d:sample_rate=%d:sample_fmt=%s:channel_layout=%s",
             sound->rate, frame->sample_rate, av_get_sample_fmt_name(frame->format), layout);
    snprintf(to, sizeof to, "sample_fmts=%s:sample_rates=%d:channel_layouts=%s",
             av_get_sample_fmt_name(encoder->sample_fmt), ENCODED_RATE,
             encoder->ch_layout.nb_channels > 1 ? "stereo" : "mono");
    const FilterStep steps[] = {
        {true, "abuffer", from},
        {true, "aresample", "async=1"},
        {true, "aformat", to},
        {true, "abuffersink", NULL},
    };
    if (filter_chain_build(&sound->resampler, steps, FF_ARRAY_ELEMS(steps)) < 0) {
        filter_chain_free(&sound->resampler);
        return false;
    }
    if (encoder->frame_size)
        av_buffersink_set_frame_size(sound->resampler.exit, (unsigned)encoder->frame_size);
    return true;
}

static void decode(Sound *sound, const AVPacket *packet)
{
    AVFrame *frame = sound->frame;
    avcodec_send_packet(sound->decoder, packet);
    for (; avcodec_receive_frame(sound->decoder, frame) >= 0; av_frame_unref(frame)) {
        if (frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
            av_channel_layout_default(&frame->ch_layout, frame->ch_layout.nb_channels);
        if ((sound->resampler.graph || start_resampler(sound, frame)) &&
            av_buffersrc_add_frame(sound->resampler.entry, frame) < 0)
            continue; /* its format has changed */
    }
    sound->ended = !packet && (!sound->resampler.graph ||
                               av_buffersrc_add_frame(sound->resampler.entry, NULL) >= 0);
}

void sound_send(Sound *sound, const AVPacket *packet, double seconds)
{
    AVPacket *own = sound->packet;
    const int64_t pts = llround(seconds * sound->rate);
    if (!packet && sound->decoder)
        decode(sound, NULL);
    if (!packet || pts <= sound->last_pts || av_packet_ref(own, packet) < 0)
        return;
    sound->last_pts = own->pts = own->dts = pts;
    own->duration = av_rescale_q(packet->duration, sound->time_base, (AVRational){1, sound->rate});
    if (sound->decoder) {
        decode(sound, own);
        av_packet_unref(own);
    } else if (sound->filter && (av_bsf_send_packet(sound->filter, own) < 0 ||
                                 av_bsf_receive_packet(sound->filter, own) < 0)) {
        av_packet_unref(own);
    }
}

bool sound_receive(Sound *sound, AVPacket *packet)
{
    if (!sound->encoder) {
        av_packet_move_ref(packet, sound->packet);
        return packet->size > 0;
    }
    int status;
    while ((status = avcodec_receive_packet(sound->encoder, packet)) == AVERROR(EAGAIN)) {
        const bool more = sound->resampler.graph &&
                          av_buffersink_get_frame(sound->resampler.exit, sound->frame) >= 0;
        if (!more && !sound->ended)
            break;
        status = avcodec_send_frame(sound->encoder, more ? sound->frame : NULL);
        av_frame_unref(sound->frame);
        if (status < 0)
            break;
    }
    return status >= 0;
}
