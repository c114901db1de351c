/* From the model's grid to the caller's pixels: the blobs and the layers. `warp` leads
 * from the model to the frame. */
#ifndef SUNDER_STREAM_RENDER_H
#define SUNDER_STREAM_RENDER_H

#include "stream/canvas.h"
#include "stream/image/warp.h"
#include "stream/mask/mask.h"
#include "stream/objects/sight.h"

/* Sets the mask and the blobs as the caller sees them: in the frame's place, and outside the
 * ignored areas. They may lie in the scratch. */
void sdr_show_mask(Sight *sight, const Canvas *canvas, const Grid *grid, const Mask *mask,
                   const Warp *warp, Scratch *scratch);

void sdr_draw_mask(uint8_t *out, ptrdiff_t stride, Canvas *canvas, const Fitted *in,
                   const Mask *mask, const Evidence *evidence, const Warp *warp);

/* `taken`, the frame before it was aligned, fills in what lies outside the model. */
void sdr_draw_background(const SunderPicture *out, Canvas *canvas, const Fitted *in,
                         const Warp *warp, const Frame *taken, Scratch *scratch);

typedef struct Sharpening {
    const SunderPicture *input;
    const Frame *taken;  /* the input at the size of the analysis */
    const Plane *hidden; /* cells not to learn from */
    float seconds;       /* that the input counts for */
    bool moved;          /* the camera is not at rest */
} Sharpening;

/* Learns what the analysis is too coarse to hold, and adds it to the background. */
void sdr_sharpen(const SunderPicture *background, Canvas *canvas, const Grid *grid,
                 const Sharpening *how);

#endif
