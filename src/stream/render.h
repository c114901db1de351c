/* From the model's grid to the caller's pixels: the motion's extent and the layers. */
#ifndef SUNDER_STREAM_RENDER_H
#define SUNDER_STREAM_RENDER_H

#include "stream/image/blobs.h"
#include "stream/canvas.h"
#include "stream/image/warp.h"

/* Sets the area and the box of the result from the scene's mask. `warp` leads to the frame.
 * Returns the pixels of the blobs that have at least `min_area` of the picture. */
int64_t sdr_measure_motion(const Canvas *canvas, const Scene *scene, Blobs *blobs, const Warp *warp,
                           double min_area, SunderResult *result);

void sdr_draw_mask(const Canvas *canvas, const Scene *scene, const Warp *warp, uint8_t *mask,
                   ptrdiff_t stride);

/* `frame`, as it was taken, fills in what lies outside the model. */
void sdr_draw_background(const Canvas *canvas, const Scene *scene, const Warp *warp,
                         const Frame *frame, const SunderPicture *picture);

typedef struct Sharpening {
    const Frame *frame; /* the input as it was taken */
    const SunderPicture *background, *input;
    float seconds; /* that the input counts for */
    bool moved;    /* the camera is not at rest */
} Sharpening;

/* Learns what the analysis is too coarse to hold, and adds it to the background. */
void sdr_sharpen(const Canvas *canvas, const Scene *scene, const Sharpening *how);

#endif
