#include "paint.h"

#include <libavutil/common.h>
#include <math.h>

Paint paint_of(const VideoFormat *format, uint32_t rgb, double opacity)
{
    const bool hd = format->matrix == AVCOL_SPC_BT709, full = format->range == AVCOL_RANGE_JPEG;
    const double kr = hd ? 0.2126 : 0.299, kb = hd ? 0.0722 : 0.114;
    const double r = (rgb >> 16 & 255) / 255.0, g = (rgb >> 8 & 255) / 255.0,
                 b = (rgb & 255) / 255.0;
    const double luma = kr * r + (1 - kr - kb) * g + kb * b, swing = full ? 127 : 112;
    return (Paint){{(uint8_t)lrint(full ? 255 * luma : 16 + 219 * luma),
                    (uint8_t)lrint(128 + swing * (b - luma) / (1 - kb)),
                    (uint8_t)lrint(128 + swing * (r - luma) / (1 - kr))},
                   (uint8_t)lrint(255 * opacity)};
}

static uint8_t *row(const AVFrame *frame, int plane, int y)
{
    return frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane];
}

static uint8_t mix(uint8_t under, uint8_t over, int share)
{
    return (uint8_t)((uint16_t)(under * (255 - share) + over * share + 127) / 255);
}

void paint_stencil(AVFrame *frame, Paint paint, const Stencil *stencil, int left, int top)
{
    const int width = FFMIN(stencil->width, frame->width - left);
    const int height = FFMIN(stencil->height, frame->height - top);
    for (int y = 0; y < height; y++) {
        const uint8_t *cover = stencil->cover + (ptrdiff_t)y * stencil->width;
        uint8_t *restrict luma = row(frame, 0, top + y) + left;
        for (int x = 0; x < width; x++)
            luma[x] = mix(luma[x], paint.yuv[0], mix(0, paint.opacity, cover[x]));
        for (int plane = 1; plane < 3 && y % 2 == 0; plane++) {
            const uint8_t *below = cover + stencil->width;
            uint8_t *restrict chroma = row(frame, plane, (top + y) / 2) + left / 2;
            for (ptrdiff_t x = 0; x < (width + 1) / 2; x++) {
                const int sum = cover[2 * x] + cover[2 * x + 1] + below[2 * x] + below[2 * x + 1];
                chroma[x] = mix(chroma[x], paint.yuv[plane], mix(0, paint.opacity, sum / 4));
            }
        }
    }
}

void paint_plate(AVFrame *frame, Paint paint, int left, int top, int width, int height)
{
    for (int plane = 0; plane < 3; plane++) {
        const int shift = plane > 0;
        const int right = AV_CEIL_RSHIFT(FFMIN(left + width, frame->width), shift);
        const int bottom = AV_CEIL_RSHIFT(FFMIN(top + height, frame->height), shift);
        for (int y = top >> shift; y < bottom; y++) {
            uint8_t *out = row(frame, plane, y);
            for (int x = left >> shift; x < right; x++)
                out[x] = mix(out[x], paint.yuv[plane], paint.opacity);
        }
    }
}

/* Each of a colour sample's four pixels has a half share in it, so that thin lines keep theirs. */
static void dab(AVFrame *frame, Paint paint, int x, int y, double cover)
{
    const int share = (int)(paint.opacity * av_clipd(cover, 0, 1));
    for (int plane = 0; plane < 3; plane++) {
        const int shift = plane > 0;
        uint8_t *out = row(frame, plane, y >> shift) + (x >> shift);
        *out = mix(*out, paint.yuv[plane], share >> shift);
    }
}

static int clip_to(double position, int extent)
{
    return (int)av_clipd(position, 0, extent);
}

void paint_stroke(AVFrame *frame, Paint paint, double thickness, double x0, double y0, double x1,
                  double y1)
{
    const double dx = x1 - x0, dy = y1 - y0, square = fmax(dx * dx + dy * dy, 1e-9);
    const double reach = thickness / 2 + 0.5;
    const int bottom = clip_to(fmax(y0, y1) + reach + 1, frame->height);
    for (int y = clip_to(fmin(y0, y1) - reach, frame->height); y < bottom; y++) {
        /* The part of the line that is within reach of this row. */
        const double py = y + 0.5 - y0;
        const double a = dy != 0 ? av_clipd((py - reach) / dy, 0, 1) * dx : 0;
        const double b = dy != 0 ? av_clipd((py + reach) / dy, 0, 1) * dx : dx;
        const int right = clip_to(x0 + fmax(a, b) + reach + 1, frame->width);
        for (int x = clip_to(x0 + fmin(a, b) - reach, frame->width); x < right; x++) {
            const double px = x + 0.5 - x0, along = av_clipd((px * dx + py * dy) / square, 0, 1);
            const double ex = px - along * dx, ey = py - along * dy;
            dab(frame, paint, x, y, reach - sqrt(ex * ex + ey * ey));
        }
    }
}
