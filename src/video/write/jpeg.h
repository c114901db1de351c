/* Single pictures as JPEG, in memory. */
#ifndef SUNDER_VIDEO_WRITE_JPEG_H
#define SUNDER_VIDEO_WRITE_JPEG_H

#include <libavcodec/avcodec.h>

#include "video/convert.h"

typedef struct JpegSize {
    int width, height;
} JpegSize;

/* Starts as zeros. It is quickest while the sizes stay the same. */
typedef struct JpegEncoder {
    Converter converter;
    AVCodecContext *codec;
    int64_t count;
} JpegEncoder;

/* The size of that shape with at most so many pixels; never a larger one. */
JpegSize jpeg_fit(int width, int height, double pixels);

/* `frame` is YUV420P or GRAY8, and is replaced by what was encoded: itself at that size. A
 * `quantiser` of 2 is the finest and 31 the coarsest. NULL without memory. */
AVBufferRef *jpeg_encode(JpegEncoder *encoder, AVFrame *frame, JpegSize size, int quantiser);
void jpeg_encoder_free(JpegEncoder *encoder);

#endif
