/* Brings frames of any size, format, range and orientation to one format. */
#ifndef SUNDER_VIDEO_CONVERT_H
#define SUNDER_VIDEO_CONVERT_H

#include "filter_chain.h"
#include "frame.h"

/* The eight orientations, as flags: transpose first, then flip. */
enum { TURN_MIRROR = 1, TURN_UPSIDE_DOWN = 2, TURN_TRANSPOSE = 4 };

/* The nearest orientation to a display matrix, which may be NULL. */
int turn_of_matrix(const int32_t *matrix);

/* A frame's own matrix overrules its container's. */
int turn_of_frame(const AVFrame *frame, int otherwise);

/* Replaces the yuvj formats by their plain twins with full range, and fills in a missing range. */
void frame_normalise(AVFrame *frame);

typedef struct Conversion {
    int width, height, pixel_format, range, matrix, turn;
} Conversion;

/* Starts as zeros, and serves one target format. */
typedef struct Converter {
    Conversion current;
    FilterChain filters;
    AVBufferRef *no_colour;
} Converter;

/* Converts `frame` in place; one that already fits is not copied. Returns 0 or an AVERROR. */
int convert(Converter *converter, AVFrame *frame, int turn, const VideoFormat *target);
void converter_free(Converter *converter);

#endif
