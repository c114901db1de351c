#include "jpeg.h"

#include <math.h>

JpegSize jpeg_fit(int width, int height, double pixels)
{
    const double scale = fmin(sqrt(pixels / width / height), 1);
    return (JpegSize){(int)fmax(round(width * scale), 1), (int)fmax(round(height * scale), 1)};
}

void jpeg_encoder_free(JpegEncoder *encoder)
{
    converter_free(&encoder->converter);
    avcodec_free_context(&encoder->codec);
}

static bool prepare(JpegEncoder *encoder, const VideoFormat *format)
{
    AVCodecContext *codec = encoder->codec;
    if (codec && codec->width == format->width && codec->height == format->height)
        return true;
    jpeg_encoder_free(encoder);
    const AVCodec *mjpeg = avcodec_find_encoder(AV_CODEC_ID_MJPEG);
    if (!mjpeg || !(codec = encoder->codec = avcodec_alloc_context3(mjpeg)))
        return false;
    codec->width = format->width;
    codec->height = format->height;
    codec->pix_fmt = format->pixel_format;
    codec->color_range = format->range;
    codec->time_base = format->time_base;
    codec->flags |= AV_CODEC_FLAG_QSCALE | AV_CODEC_FLAG_BITEXACT;
    codec->thread_count = 1;
    if (avcodec_open2(codec, mjpeg, NULL) < 0)
        avcodec_free_context(&encoder->codec);
    return encoder->codec != NULL;
}

AVBufferRef *jpeg_encode(JpegEncoder *encoder, AVFrame *frame, JpegSize size, int quantiser)
{
    VideoFormat format =
        video_format(size.width, size.height, AV_PIX_FMT_YUV420P, (AVRational){1, 1});
    format.range = AVCOL_RANGE_JPEG;
    format.matrix = AVCOL_SPC_BT470BG;
    if (!prepare(encoder, &format) || convert(&encoder->converter, frame, 0, &format) < 0)
        return NULL;
    while (frame->nb_side_data) /* a colour profile would outweigh a small picture */
        av_frame_remove_side_data(frame, frame->side_data[0]->type);
    frame->pts = encoder->count++;
    frame->pict_type = AV_PICTURE_TYPE_NONE;
    frame->quality = quantiser * FF_QP2LAMBDA;

    AVBufferRef *jpeg = NULL;
    AVPacket *packet = av_packet_alloc();
    if (packet && avcodec_send_frame(encoder->codec, frame) >= 0 &&
        avcodec_receive_packet(encoder->codec, packet) >= 0 &&
        (jpeg = av_buffer_ref(packet->buf)) != NULL) {
        jpeg->data = packet->data;
        jpeg->size = (size_t)packet->size;
    }
    av_packet_free(&packet);
    return jpeg;
}
