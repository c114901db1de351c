#include "kept_decoder.h"

#include <math.h>

bool kept_decoder_must_drain(const KeptDecoder *decoder, const KeptPacket *kept)
{
    return decoder->codec &&
           decoder->codec->codec_id != kept_packet_coding(kept)->codecs[TRACK_VIDEO]->codec_id;
}

static int open_codec(KeptDecoder *decoder, const Coding *coding)
{
    const AVCodecParameters *video = coding->codecs[TRACK_VIDEO];
    const AVCodec *codec = avcodec_find_decoder(video->codec_id);
    AVCodecContext *context = decoder->codec = avcodec_alloc_context3(codec);
    if (!context || avcodec_parameters_to_context(context, video) < 0)
        return AVERROR(ENOMEM);
    context->pkt_timebase = decoder->format->time_base;
    context->max_pixels = DECODER_MAX_PIXELS;
    decoder->turn = turn_of_matrix(coding->turned ? coding->display_matrix : NULL);
    return avcodec_open2(context, codec, NULL);
}

int kept_decoder_send(KeptDecoder *decoder, KeptPacket *kept)
{
    int status = kept && !decoder->codec ? open_codec(decoder, kept_packet_coding(kept)) : 0;
    if (status < 0)
        avcodec_free_context(&decoder->codec);
    if (!decoder->codec)
        return status;
    if (kept) {
        kept->packet->pts = llround(kept->time / av_q2d(decoder->format->time_base));
        kept->packet->dts = AV_NOPTS_VALUE;
        decoder->levels = kept->levels;
    }
    status = avcodec_send_packet(decoder->codec, kept ? kept->packet : NULL);
    return status == AVERROR(ENOMEM) ? status : 0;
}

bool kept_decoder_receive(KeptDecoder *decoder, AVFrame *frame)
{
    const int status = decoder->codec ? avcodec_receive_frame(decoder->codec, frame) : AVERROR_EOF;
    if (status == AVERROR_EOF)
        avcodec_free_context(&decoder->codec);
    return status >= 0;
}

int kept_decoder_convert(KeptDecoder *decoder, AVFrame *frame)
{
    const int status = levels_stretch(&decoder->levels, frame, decoder->format);
    return status < 0 ? status
                      : convert(&decoder->converter, frame, turn_of_frame(frame, decoder->turn),
                                decoder->format);
}

void kept_decoder_free(KeptDecoder *decoder)
{
    avcodec_free_context(&decoder->codec);
    converter_free(&decoder->converter);
}
