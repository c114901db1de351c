#include "stream/canvas.h"

#include <string.h>

/* The automatic scale leaves a picture of up to SMALL pixels alone, and shrinks any other to at
 * most SHRUNK. Saved models depend on this rule. */
enum { SMALL = 768 * 576, SHRUNK = 196000 };

int sdr_choose_scale(int width, int height, int wanted)
{
    int scale = imax(wanted, 1);
    while (!wanted && width * height > SMALL && scale < SUNDER_MAX_SCALE &&
           (width / scale) * (height / scale) > SHRUNK)
        scale++;
    return imin(scale, imin(width, height) / SUNDER_MIN_SIDE);
}

void sdr_canvas_init(Canvas *canvas, const Grid *grid, Arena *arena)
{
    canvas->ignored = sdr_plane_new(arena, canvas->width, canvas->height);
    canvas->ignored_cells = sdr_plane_new(arena, grid->width, grid->height);
    if (canvas->scale > 1)
        canvas->grain =
            sdr_arena_alloc(arena, (size_t)canvas->width * (size_t)canvas->height, sizeof(int16_t));
    for (int i = 0; i < 2; i++)
        canvas->pixels[i] = sdr_plane_new(arena, 2 * grid->width, 2 * grid->height);
}

void sdr_canvas_ignore(Canvas *canvas, const uint8_t *mask, ptrdiff_t stride)
{
    canvas->ignoring = mask != NULL;
    if (!mask)
        return;
    for (int y = 0; y < canvas->height; y++)
        for (int x = 0; x < canvas->width; x++)
            plane_row_out(&canvas->ignored, y)[x] = mask[y * stride + x] ? 255 : 0;

    Plane *cells = &canvas->ignored_cells;
    const int side = 2 * canvas->scale;
    for (int y = 0; y < cells->height; y++)
        for (int x = 0; x < cells->width; x++)
            plane_row_out(cells, y)[x] =
                nearest_row(&canvas->ignored,
                            y * side + side / 2)[imin(x * side + side / 2, canvas->width - 1)];
}

static void take_row(const Dsp *dsp, Plane *to, const Plane *from, int scale, int y)
{
    uint8_t *out = plane_row_out(to, y);
    const int whole = from->width / scale;
    if (scale == 1) {
        memcpy(out, nearest_row(from, y), (size_t)whole);
    } else {
        const uint8_t *rows[SUNDER_MAX_SCALE];
        for (int i = 0; i < scale; i++)
            rows[i] = nearest_row(from, y * scale + i);
        dsp->shrink(out, rows, scale, whole);
    }
    for (int x = whole; x < to->width; x++)
        out[x] = out[whole - 1];
}

typedef struct Taking {
    const Canvas *canvas;
    Frame *frame;
    const SunderPicture *picture;
} Taking;

static void take_cells(const Grid *grid, const void *arg, int y)
{
    const Taking *t = arg;
    const Plane luma = plane_of(t->canvas, t->picture, 0);
    for (int line = 2 * y; line < 2 * y + 2; line++)
        take_row(&grid->dsp, &t->frame->luma, &luma, t->canvas->scale, line);
    sdr_frame_average(&grid->dsp, t->frame, y);
    for (int c = 1; c < CHANNELS; c++) {
        const Plane chroma = plane_of(t->canvas, t->picture, c);
        if (chroma.data)
            take_row(&grid->dsp, &t->frame->cells[c], &chroma, t->canvas->scale, y);
        else
            memset(plane_row_out(&t->frame->cells[c], y), NEUTRAL, (size_t)grid->width);
    }
}

void sdr_take_picture(Frame *frame, const Canvas *canvas, const Grid *grid,
                      const SunderPicture *picture)
{
    sdr_each_row(grid, take_cells, &(Taking){canvas, frame, picture});
}
