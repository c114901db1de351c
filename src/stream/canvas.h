/* From the caller's pictures to the model's grid. */
#ifndef SUNDER_STREAM_CANVAS_H
#define SUNDER_STREAM_CANVAS_H

#include "stream/image/grid.h"

typedef struct Canvas {
    int width, height; /* of the input */
    int scale;
    Plane ignored;       /* at the input's size */
    Plane ignored_cells; /* those that are ignored for the most part */
    bool ignoring;
    Plane pixels[2]; /* scratch, at the size of the analysis */
    int16_t *grain;  /* the background's luma that is finer than that, if the scale is above 1 */
    bool has_grain;
} Canvas;

/* One of the caller's planes, which has no padding. */
static inline Plane plane_of(const Canvas *canvas, const SunderPicture *picture, int channel)
{
    const int shift = channel > 0;
    return (Plane){picture->data[channel], picture->stride[channel],
                   (canvas->width + shift) >> shift, (canvas->height + shift) >> shift};
}

/* The scale for a size: `wanted`, or the automatic one for 0, as far as the size allows. */
int sdr_choose_scale(int width, int height, int wanted);

/* For the size and scale already set. */
void sdr_canvas_init(Canvas *canvas, const Grid *grid, Arena *arena);
void sdr_canvas_ignore(Canvas *canvas, const uint8_t *mask, ptrdiff_t stride);

void sdr_take_picture(Frame *frame, const Canvas *canvas, const Grid *grid,
                      const SunderPicture *picture);

#endif
