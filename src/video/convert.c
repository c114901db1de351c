#include "convert.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
#include <math.h>
#include <string.h>

#include "compat.h"

int turn_of_matrix(const int32_t *matrix)
{
    if (!matrix)
        return 0;
    const bool transposed = fabs((double)matrix[1]) > fabs((double)matrix[0]);
    return (transposed ? TURN_TRANSPOSE : 0) | (matrix[transposed ? 3 : 0] < 0 ? TURN_MIRROR : 0) |
           (matrix[transposed ? 1 : 4] < 0 ? TURN_UPSIDE_DOWN : 0);
}

int turn_of_frame(const AVFrame *frame, int otherwise)
{
    const AVFrameSideData *own = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    return own && own->size >= DISPLAY_MATRIX_BYTES ? turn_of_matrix((const int32_t *)own->data)
                                                    : otherwise;
}

void frame_normalise(AVFrame *frame)
{
    static const enum AVPixelFormat twins[][2] = {
        {AV_PIX_FMT_YUVJ420P, AV_PIX_FMT_YUV420P}, {AV_PIX_FMT_YUVJ422P, AV_PIX_FMT_YUV422P},
        {AV_PIX_FMT_YUVJ444P, AV_PIX_FMT_YUV444P}, {AV_PIX_FMT_YUVJ440P, AV_PIX_FMT_YUV440P},
        {AV_PIX_FMT_YUVJ411P, AV_PIX_FMT_YUV411P},
    };
    for (size_t i = 0; i < FF_ARRAY_ELEMS(twins); i++) {
        if (frame->format == twins[i][0]) {
            frame->format = twins[i][1];
            frame->color_range = AVCOL_RANGE_JPEG;
        }
    }
    const VideoFormat usual = video_format(0, 0, frame->format, (AVRational){1, 1});
    if (frame->color_range == AVCOL_RANGE_UNSPECIFIED)
        frame->color_range = usual.range;
    if (usual.matrix == AVCOL_SPC_RGB || frame->colorspace == AVCOL_SPC_RGB)
        frame->colorspace = usual.matrix;
}

/* Makes grey into 4:2:0 without a copy: every frame shares one plane of neutral chroma. */
static int add_chroma(Converter *converter, AVFrame *frame)
{
    const int stride = FFALIGN((frame->width + 1) / 2, 64);
    const size_t size = (size_t)stride * (size_t)((frame->height + 1) / 2 + 1);
    if (!converter->no_colour || converter->no_colour->size < size) {
        av_buffer_unref(&converter->no_colour);
        converter->no_colour = av_buffer_alloc(size);
        if (!converter->no_colour)
            return AVERROR(ENOMEM);
        memset(converter->no_colour->data, 128, size);
    }
    if (av_buffer_replace(&frame->buf[1], converter->no_colour) < 0)
        return AVERROR(ENOMEM);
    frame->data[1] = frame->data[2] = converter->no_colour->data;
    frame->linesize[1] = frame->linesize[2] = stride;
    frame->format = AV_PIX_FMT_YUV420P;
    return 0;
}

static const char *range_name(int range)
{
    return range == AVCOL_RANGE_JPEG ? "pc" : "tv";
}

static const char *matrix_name(int matrix)
{
    return matrix == AVCOL_SPC_BT709        ? "bt709"
           : matrix == AVCOL_SPC_BT2020_NCL ? "bt2020"
                                            : "bt601";
}

static int build_graph(Converter *converter, const Conversion *from, const VideoFormat *to)
{
    const bool transposed = from->turn & TURN_TRANSPOSE;
    char buffer[128], scale[256], transpose[8];
    snprintf(buffer, sizeof buffer, "video_size=%dx%d:pix_fmt=%d:time_base=1/1:pixel_aspect=1/1",
             from->width, from->height, from->pixel_format);
    /* swscale heeds the ranges only if it has them before it starts. */
    snprintf(scale, sizeof scale,
             "w=%d:h=%d:flags=bilinear+accurate_rnd:in_range=%s:out_range=%s:"
             "in_color_matrix=%s:out_color_matrix=%s",
             transposed ? to->height : to->width, transposed ? to->width : to->height,
             range_name(from->range), range_name((int)to->range), matrix_name(from->matrix),
             matrix_name(to->matrix == AVCOL_SPC_UNSPECIFIED ? from->matrix : (int)to->matrix));
    snprintf(transpose, sizeof transpose, "dir=%d", from->turn & ~TURN_TRANSPOSE);
    const FilterStep steps[] = {
        {true, "buffer", buffer},
        {true, "scale", scale},
        {transposed, "transpose", transpose},
        {!transposed && (from->turn & TURN_MIRROR), "hflip", NULL},
        {!transposed && (from->turn & TURN_UPSIDE_DOWN), "vflip", NULL},
        {true, "format", av_get_pix_fmt_name(to->pixel_format)},
        {true, "buffersink", NULL},
    };
    return filter_chain_build(&converter->filters, steps, FF_ARRAY_ELEMS(steps));
}

static int run_graph(Converter *converter, AVFrame *frame, int turn, const VideoFormat *target)
{
    const Conversion needed = {frame->width,           frame->height,
                               frame->format,          (int)frame->color_range,
                               (int)frame->colorspace, turn};
    int status = 0;
    if (memcmp(&needed, &converter->current, sizeof needed) != 0)
        status = build_graph(converter, &needed, target);
    converter->current = status < 0 ? (Conversion){0} : needed;
    frame->sample_aspect_ratio = (AVRational){1, 1};
    if (status >= 0)
        status = av_buffersrc_add_frame(converter->filters.entry, frame);
    return status < 0 ? status : av_buffersink_get_frame(converter->filters.exit, frame);
}

int convert(Converter *converter, AVFrame *frame, int turn, const VideoFormat *target)
{
    frame_normalise(frame);
    int status = 0;
    if (frame->format == AV_PIX_FMT_GRAY8 && target->pixel_format == AV_PIX_FMT_YUV420P)
        status = add_chroma(converter, frame);
    const bool fits = !turn && frame->width == target->width && frame->height == target->height &&
                      frame->format == target->pixel_format && frame->color_range == target->range;
    if (status >= 0 && !fits)
        status = run_graph(converter, frame, turn, target);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    frame->color_range = target->range;
    frame->colorspace = target->matrix;
    frame->sample_aspect_ratio = target->aspect;
    return FFMIN(status, 0);
}

void converter_free(Converter *converter)
{
    filter_chain_free(&converter->filters);
    av_buffer_unref(&converter->no_colour);
    *converter = (Converter){0};
}
