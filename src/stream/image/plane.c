#include "stream/image/plane.h"

#include <string.h>

Plane sdr_plane_new(Arena *arena, int width, int height)
{
    /* Rows share no padding: threads write to it. */
    const int stride = (width + ROW_PADDING - 1) / ROW_PADDING * ROW_PADDING + 2 * ROW_PADDING;
    uint8_t *bytes = sdr_arena_pack(arena, (size_t)height, (size_t)stride);
    return (Plane){bytes ? bytes + ROW_PADDING : NULL, stride, width, height};
}

static size_t plane_bytes(const Plane *plane)
{
    return (size_t)(plane->height * plane->stride);
}

void sdr_plane_fill(Plane *plane, int value)
{
    memset(plane->data - ROW_PADDING, value, plane_bytes(plane));
}

void sdr_plane_clear_rows(Plane *plane)
{
    for (int y = 0; y < plane->height; y++)
        memset(plane_row_out(plane, y), 0, (size_t)plane->width);
}

void sdr_plane_copy(Plane *to, const Plane *from)
{
    memcpy(to->data - ROW_PADDING, from->data - ROW_PADDING, plane_bytes(to));
}

Frame sdr_frame_new(Arena *arena, int width, int height)
{
    Frame frame = {.luma = sdr_plane_new(arena, 2 * width, 2 * height)};
    for (int c = 0; c < CHANNELS; c++)
        frame.cells[c] = sdr_plane_new(arena, width, height);
    return frame;
}

Plane sdr_plane_slice(Plane *stack, int index, int height)
{
    return (Plane){plane_row_out(stack, index * height), stack->stride, stack->width, height};
}

void sdr_frame_average(const Dsp *dsp, Frame *frame, int y)
{
    Plane *cells = &frame->cells[0];
    dsp->halve(plane_row_out(cells, y), plane_row(&frame->luma, 2 * y),
               plane_row(&frame->luma, 2 * y + 1), cells->width);
    extend_row(cells, y);
}
