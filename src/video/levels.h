/* Deep grey frames of thermal cameras and microscopes use a sliver of their range, which 8 bits
 * would flatten. This finds the part in use, and stretches it. */
#ifndef SUNDER_VIDEO_LEVELS_H
#define SUNDER_VIDEO_LEVELS_H

#include "frame.h"

/* The sample values that become black and white. Zeros leave frames alone. */
typedef struct Levels {
    double black, white;
} Levels;

/* Grey, of more than 8 bits or of floats. */
bool levels_apply_to(enum AVPixelFormat format);

/* Whether the picture would lose most of its shades without. */
bool levels_are_needed(const AVFrame *frame);

/* Fits zeros to the frame. Later it keeps them for as long as they serve, since every change is a
 * change of light to the model, and then moves them gently. */
void levels_follow(Levels *levels, const AVFrame *frame);

/* Replaces the frame by grey at the target's depth, 8 or 16 bits. Returns 0 or an AVERROR. */
int levels_stretch(const Levels *levels, AVFrame *frame, const VideoFormat *target);

#endif
