/* Shapes on a YUV420P frame. What lies outside the frame is left out. */
#ifndef SUNDER_VIDEO_DRAW_PAINT_H
#define SUNDER_VIDEO_DRAW_PAINT_H

#include "stencil.h"
#include "video/frame.h"

typedef struct Paint {
    uint8_t yuv[3];
    uint8_t opacity;
} Paint;

/* 0xRRGGBB in the video's range and matrix; `opacity` is from 0 to 1. */
Paint paint_of(const VideoFormat *format, uint32_t rgb, double opacity);

/* The corner, at `left` and `top`, is even and not negative for these two. */
void paint_stencil(AVFrame *frame, Paint paint, const Stencil *stencil, int left, int top);
void paint_plate(AVFrame *frame, Paint paint, int left, int top, int width, int height);

/* A straight line with round ends and smooth edges. A pixel's centre is at 0.5. */
void paint_stroke(AVFrame *frame, Paint paint, double thickness, double x0, double y0, double x1,
                  double y1);

#endif
