/* Planes of bytes with room around each row for the kernels, and frames made of them. */
#ifndef SUNDER_STREAM_IMAGE_PLANE_H
#define SUNDER_STREAM_IMAGE_PLANE_H

#include "base/arena.h"
#include "base/clamp.h"
#include "dsp/dsp.h"

typedef struct Plane {
    uint8_t *data;
    ptrdiff_t stride; /* the same for all planes of one width */
    int width, height;
} Plane;

/* A picture at the size of the analysis. */
typedef struct Frame {
    Plane luma;            /* two pixels to a cell, each way */
    Plane cells[CHANNELS]; /* mean luma, U and V */
} Frame;

static inline const uint8_t *plane_row(const Plane *plane, int y)
{
    return plane->data + y * plane->stride;
}

/* The only way to write to a plane, so that `const Plane *` means what it says. */
static inline uint8_t *plane_row_out(Plane *plane, int y)
{
    return plane->data + y * plane->stride;
}

/* The row, or the nearest one that exists. */
static inline const uint8_t *nearest_row(const Plane *plane, int y)
{
    return plane_row(plane, iclamp(y, 0, plane->height - 1));
}

/* The nearest row, with its end values repeated in the padding, for kernels that look one step to
 * each side. The padding is no part of the plane's content. */
static inline const uint8_t *extend_row(const Plane *plane, int y)
{
    uint8_t *row = plane->data + iclamp(y, 0, plane->height - 1) * plane->stride;
    row[-1] = row[0];
    row[plane->width] = row[plane->width - 1];
    return row;
}

/* Zeroed. A failure shows in the arena. */
Plane sdr_plane_new(Arena *arena, int width, int height);
void sdr_plane_fill(Plane *plane, int value);
void sdr_plane_clear_rows(Plane *plane); /* and not their padding */
void sdr_plane_copy(Plane *to, const Plane *from);

/* Sizes are in cells. */
Frame sdr_frame_new(Arena *arena, int width, int height);

/* One of the planes of this height that lie in a taller one, and so can share huge pages. */
Plane sdr_plane_slice(Plane *stack, int index, int height);

/* Computes row y of the cells' luma from the pixels. */
void sdr_frame_average(const Dsp *dsp, Frame *frame, int y);

#endif
