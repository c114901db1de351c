#include "levels.h"

#include <libavutil/common.h>
#include <libavutil/intfloat.h>
#include <libavutil/mem.h>
#include <libavutil/pixdesc.h>
#include <math.h>
#include <stdlib.h>

#define NARROW_SHARE 0.25 /* of the format's range: below it, a picture has under 64 shades */
#define SCENE_SHARE 0.65  /* of the new range; the rest is for things warmer or colder than it */
#define NOISE_SHARE 0.02  /* of the new range at most, so that a bare wall is not all grain */
#define MIN_COUNTS 64.0   /* in the new range: one count is then 4 shades */
#define EDGE_SHARE 0.03   /* of the range: a scene this close to its end is about to be clipped */
#define MAX_SLACK 3.0     /* a range this many times wider than needed wastes too many shades */
#define GLIDE 0.01        /* of the way to better levels, each frame */

enum { GRID = 40, SAMPLES = GRID * GRID };

/* Percentiles, so that dead pixels and small hot things count for nothing. */
typedef struct Spread {
    double p1, p10, p50, p90, p99;
    double grain; /* the median difference between neighbours */
} Spread;

static bool is_float(const AVFrame *frame)
{
    return av_pix_fmt_desc_get(frame->format)->flags & AV_PIX_FMT_FLAG_FLOAT;
}

bool levels_apply_to(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(format);
    const int depth = layout->comp[0].depth;
    return layout->nb_components <= 2 && depth > 8 &&
           (depth == 32 || !(layout->flags & AV_PIX_FMT_FLAG_FLOAT));
}

static void read_samples(uint32_t *samples, const AVFrame *frame, int x, int y, int count)
{
    av_read_image_line2(samples, (const uint8_t **)frame->data, frame->linesize,
                        av_pix_fmt_desc_get(frame->format), x, y, 0, count, 0, sizeof *samples);
}

static double value_of(uint32_t sample, bool floating)
{
    const double value = floating ? (double)av_int2float(sample) : (double)sample;
    return isfinite(value) ? value : 0;
}

static int compare_values(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static Spread measure(const AVFrame *frame)
{
    double values[SAMPLES], steps[SAMPLES];
    const bool floating = is_float(frame);
    for (int i = 0; i < SAMPLES; i++) {
        uint32_t pair[2] = {0};
        read_samples(pair, frame, i % GRID * (frame->width - 1) / GRID,
                     (2 * (i / GRID) + 1) * frame->height / (2 * GRID), FFMIN(frame->width, 2));
        values[i] = value_of(pair[0], floating);
        steps[i] = fabs(value_of(pair[1], floating) - values[i]);
    }
    qsort(values, SAMPLES, sizeof *values, compare_values);
    qsort(steps, SAMPLES, sizeof *steps, compare_values);
    return (Spread){values[SAMPLES / 100],    values[SAMPLES / 10],       values[SAMPLES / 2],
                    values[SAMPLES * 9 / 10], values[SAMPLES * 99 / 100], steps[SAMPLES / 2]};
}

bool levels_are_needed(const AVFrame *frame)
{
    if (!levels_apply_to(frame->format))
        return false;
    const Spread spread = measure(frame);
    const double full =
        is_float(frame) ? 1 : ldexp(1, av_pix_fmt_desc_get(frame->format)->comp[0].depth);
    return spread.p99 - spread.p1 < NARROW_SHARE * full || spread.p1 < 0 || spread.p99 > full;
}

void levels_follow(Levels *levels, const AVFrame *frame)
{
    if (!levels_apply_to(frame->format))
        return;
    const Spread spread = measure(frame);
    const double middle = (spread.p1 + spread.p99) / 2;
    const double least = is_float(frame) ? 1e-6 * fabs(middle) + 1e-30 : MIN_COUNTS;
    const double width =
        fmax(fmax((spread.p99 - spread.p1) / SCENE_SHARE, spread.grain / NOISE_SHARE), least);
    const Levels best = {middle - width / 2, middle + width / 2};

    const double range = levels->white - levels->black, edge = EDGE_SHARE * range;
    const bool blank = spread.p1 == spread.p99; /* a closed shutter says nothing of the scene */
    const bool clipped = spread.p50 < levels->black || spread.p50 > levels->white ||
                         spread.p90 - spread.p10 > MAX_SLACK * range;
    if (range == 0 || (clipped && !blank)) {
        *levels = best;
    } else if (!blank && (spread.p10 < levels->black + edge || spread.p90 > levels->white - edge ||
                          range > MAX_SLACK * width)) {
        levels->black += GLIDE * (best.black - levels->black);
        levels->white += GLIDE * (best.white - levels->white);
    }
}

static void stretch_rows(const Levels *levels, const AVFrame *frame, AVFrame *out, uint32_t *row)
{
    const bool floating = is_float(frame), deep = out->format == AV_PIX_FMT_GRAY16;
    const double top = deep ? UINT16_MAX : UINT8_MAX, gain = top / (levels->white - levels->black);
    for (int y = 0; y < frame->height; y++) {
        void *line = out->data[0] + (ptrdiff_t)y * out->linesize[0];
        read_samples(row, frame, 0, y, frame->width);
        for (int x = 0; x < frame->width; x++) {
            const double shade =
                av_clipd((value_of(row[x], floating) - levels->black) * gain, 0, top) + 0.5;
            if (deep)
                ((uint16_t *)line)[x] = (uint16_t)shade;
            else
                ((uint8_t *)line)[x] = (uint8_t)shade;
        }
    }
}

int levels_stretch(const Levels *levels, AVFrame *frame, const VideoFormat *target)
{
    const bool deep = av_pix_fmt_desc_get(target->pixel_format)->comp[0].depth > 8;
    /* Whole numbers lose nothing in a deep target, where their values may matter. */
    if (levels->white == levels->black || !levels_apply_to(frame->format) ||
        (deep && !is_float(frame)))
        return 0;
    AVFrame *out = av_frame_alloc();
    uint32_t *row = av_malloc_array((size_t)frame->width, sizeof *row);
    int status = out && row ? av_frame_copy_props(out, frame) : AVERROR(ENOMEM);
    if (status >= 0) {
        out->format = deep ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAY8;
        out->width = frame->width;
        out->height = frame->height;
        out->color_range = target->range;
        status = av_frame_get_buffer(out, 0);
    }
    if (status >= 0) {
        stretch_rows(levels, frame, out, row);
        av_frame_unref(frame);
        av_frame_move_ref(frame, out);
    }
    av_frame_free(&out);
    av_free(row);
    return status;
}
