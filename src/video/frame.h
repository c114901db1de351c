/* The format of a video, and pooled frames of it. */
#ifndef SUNDER_VIDEO_FRAME_H
#define SUNDER_VIDEO_FRAME_H

#include <libavutil/frame.h>
#include <stdbool.h>

#include "sunder/sunder.h"

/* Decoders count their padding against this, so the exact limit is checked on the frames. */
#define DECODER_MAX_PIXELS (SUNDER_MAX_PIXELS + SUNDER_MAX_PIXELS / 16)

typedef struct VideoFormat {
    int width, height; /* as displayed */
    enum AVPixelFormat pixel_format;
    enum AVColorRange range;
    enum AVColorSpace matrix;
    enum AVColorPrimaries primaries;
    enum AVColorTransferCharacteristic transfer;
    AVRational aspect;    /* of a pixel; 0/1 if unknown */
    AVRational time_base; /* seconds per unit of a frame's pts */
    AVRational rate;      /* frames a second; only a guess, the timestamps rule */
} VideoFormat;

/* A video with square pixels whose pts count frames. */
VideoFormat video_format(int width, int height, enum AVPixelFormat pixel_format, AVRational rate);

/* The same video in another pixel format, with a range and matrix that suit it: grey and RGB have
 * full range, and YUV from RGB is limited-range BT.601. */
VideoFormat video_format_as(const VideoFormat *format, enum AVPixelFormat pixel_format);

static inline double video_seconds(const VideoFormat *format, int64_t pts)
{
    return (double)pts * format->time_base.num / format->time_base.den;
}

/* Of the whole picture: its width by its height, as it is displayed. */
static inline double video_display_aspect(const VideoFormat *format)
{
    return (format->aspect.num ? av_q2d(format->aspect) : 1) * format->width / format->height;
}

/* A frame's memory returns to its pool when the last reference goes, on any thread. */
typedef struct FramePool {
    VideoFormat format;
    AVBufferPool *buffers;
} FramePool;

bool frame_pool_init(FramePool *pool, const VideoFormat *format);
void frame_pool_free(FramePool *pool);

/* Gives `frame` writable planes with any content, in place of what it held. */
bool frame_pool_get(FramePool *pool, AVFrame *frame);

#endif
