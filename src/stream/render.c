#include "stream/render.h"

#include <string.h>

enum { LONGEST_ROW = SUNDER_MAX_SIDE + 2 * ROW_PADDING };

/* Cells over which the background's edge is stretched before the frame, and what moves in it,
 * shows. */
enum { STRETCHED = 2 };

static const float GRAIN_TIME = 0.6f; /* seconds over which the finest detail is averaged */

/* The plane as the frame shows it: itself, or a copy in `spare`. */
static const Plane *unwarp(const Grid *grid, const Plane *plane, const Warp *warp, Plane *spare,
                           const Plane *outside)
{
    if (!warp_moves(warp))
        return plane;
    const Warp back = sdr_warp_inverse(warp);
    for (int y = 0; y < plane->height; y++) {
        uint8_t *row = plane_row_out(spare, y);
        sdr_warp_row(grid, row, plane, &back, y);
        if (outside)
            sdr_fill_outside(grid, row, plane, &back, y, plane_row(outside, y),
                             STRETCHED * plane->width / grid->width);
        else
            grid->dsp.threshold(row, row, 127, plane->width);
    }
    return spare;
}

void sdr_show_mask(Sight *sight, const Canvas *canvas, const Grid *grid, const Mask *mask,
                   const Warp *warp, Scratch *scratch)
{
    Plane *spare = &scratch->planes[0];
    sight->mask = unwarp(grid, &mask->cells, warp, spare, NULL);
    sight->blobs = &mask->blobs;
    if (sight->mask == &mask->cells && !canvas->ignoring)
        return;
    for (int y = 0; canvas->ignoring && y < grid->height; y++)
        grid->dsp.intersect(plane_row_out(spare, y), plane_row(sight->mask, y),
                            plane_row(&canvas->ignored_cells, y), 255, grid->width);
    sdr_label(&scratch->blobs, spare, 255);
    sight->mask = spare;
    sight->blobs = &scratch->blobs;
}

/* Row y of the plane at `scale` times its size: its own, or one drawn in `buffer`. */
static const uint8_t *enlarged_row(const Dsp *dsp, uint8_t *buffer, const Plane *plane, int scale,
                                   int y)
{
    if (scale == 1)
        return plane_row(plane, y);
    const int place = 2 * y + 1 + scale, below = place / (2 * scale);
    dsp->enlarge(buffer, extend_row(plane, below - 1), extend_row(plane, below),
                 place % (2 * scale), scale, plane->width);
    return buffer;
}

/* From a row of cells to the two of pixels of the analysis. */
static void refine_rows(Plane *pixels, const Fitted *in, const Plane *mask, const Plane *margin,
                        int y)
{
    const CellRow row = cell_row(in, y);
    for (int line = 2 * y; line < 2 * y + 2; line++)
        in->grid->dsp.refine(plane_row_out(pixels, line), extend_row(mask, y),
                             extend_row(mask, line % 2 ? y + 1 : y - 1),
                             plane_row(&in->frame->luma, line), detail_row(in->model, line), &row,
                             plane_row(margin, y));
}

/* Marks the rows of cells that lie within one of a blob. */
static void mark_rows(bool *rows, const Blobs *blobs, int height)
{
    memset(rows, 0, (size_t)height * sizeof *rows);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++)
        for (int y = imax(blob->top - 1, 0); y < imin(blob->bottom + 1, height); y++)
            rows[y] = true;
}

void sdr_draw_mask(uint8_t *out, ptrdiff_t stride, Canvas *canvas, const Fitted *in,
                   const Mask *mask, const Evidence *evidence, const Warp *warp)
{
    const Grid *grid = in->grid;
    bool marked[SUNDER_MAX_SIDE / 2];
    mark_rows(marked, &mask->blobs, grid->height);
    const bool moves = warp_moves(warp) && mask->blobs.count;
    if (!moves && !canvas->ignoring && canvas->scale == 1 && canvas->width % (2 * ROW_STEP) == 0 &&
        canvas->height % 2 == 0) { /* the kernel's rows are just the caller's */
        Plane pixels = {out, stride, canvas->width, canvas->height};
        for (int y = 0; y < grid->height; y++)
            if (marked[y])
                refine_rows(&pixels, in, &mask->cells, &evidence->margin, y);
            else
                for (int line = 2 * y; line < 2 * y + 2; line++)
                    memset(plane_row_out(&pixels, line), 0, (size_t)canvas->width);
        return;
    }
    for (int y = 0; y < grid->height; y++)
        if (moves || marked[y] || marked[imax(y - 1, 0)] || marked[imin(y + 1, grid->height - 1)])
            refine_rows(&canvas->pixels[0], in, &mask->cells, &evidence->margin, y);
    const Plane *shown = moves ? unwarp(grid, &canvas->pixels[0], warp, &canvas->pixels[1], NULL)
                               : &canvas->pixels[0];

    uint8_t buffer[LONGEST_ROW];
    memset(buffer, 0, (size_t)canvas->width + ROW_PADDING);
    for (int y = 0; y < canvas->height; y++) {
        if (!moves && !marked[y / (2 * canvas->scale)]) {
            memset(out + y * stride, 0, (size_t)canvas->width);
            continue;
        }
        const uint8_t *row = enlarged_row(&grid->dsp, buffer, shown, canvas->scale, y);
        if (canvas->scale > 1)
            grid->dsp.threshold(buffer, buffer, 127, canvas->width);
        if (canvas->ignoring) {
            grid->dsp.intersect(buffer, row, plane_row(&canvas->ignored, y), 255, canvas->width);
            row = buffer;
        }
        memcpy(out + y * stride, row, (size_t)canvas->width);
    }
}

typedef struct Drawing {
    Plane *pixels;
    const Fitted *in;
} Drawing;

static void detail_rows(const Grid *grid, const void *arg, int y)
{
    const Drawing *d = arg;
    for (int line = 2 * y; line < 2 * y + 2; line++)
        grid->dsp.draw_detail(plane_row_out(d->pixels, line),
                              plane_row(&d->in->background->cells[0], y),
                              detail_row(d->in->model, line), grid->width);
}

void sdr_draw_background(const SunderPicture *out, Canvas *canvas, const Fitted *in,
                         const Warp *warp, const Frame *taken, Scratch *scratch)
{
    const Grid *grid = in->grid;
    sdr_each_row(grid, detail_rows, &(Drawing){.pixels = &canvas->pixels[0], .in = in});
    for (int c = 0; c < CHANNELS && out->data[c]; c++) {
        Plane plane = plane_of(canvas, out, c);
        const Plane *shown =
            c ? unwarp(grid, &in->background->cells[c], warp, &scratch->planes[0], &taken->cells[c])
              : unwarp(grid, &canvas->pixels[0], warp, &canvas->pixels[1], &taken->luma);
        uint8_t buffer[LONGEST_ROW];
        for (int y = 0; y < plane.height; y++)
            memcpy(plane_row_out(&plane, y),
                   enlarged_row(&grid->dsp, buffer, shown, canvas->scale, y), (size_t)plane.width);
    }
}

void sdr_sharpen(const SunderPicture *background, Canvas *canvas, const Grid *grid,
                 const Sharpening *how)
{
    if (!canvas->grain)
        return;
    if (how->moved && canvas->has_grain) /* it no longer lies where it was learned */
        memset(canvas->grain, 0,
               (size_t)canvas->width * (size_t)canvas->height * sizeof *canvas->grain);
    canvas->has_grain = !how->moved;

    const int side = 2 * canvas->scale;
    const int rate = (int)(256 * how->seconds / (how->seconds + GRAIN_TIME));
    for (int y = 0; canvas->has_grain && y < canvas->height; y++) {
        uint8_t buffer[LONGEST_ROW];
        int16_t *grain = canvas->grain + (ptrdiff_t)y * canvas->width;
        const uint8_t *sharp = how->input->data[0] + y * how->input->stride[0];
        const uint8_t *soft = enlarged_row(&grid->dsp, buffer, &how->taken->luma, canvas->scale, y);
        for (Run run = {0}; sdr_next_run(&run, plane_row(how->hidden, y / side), grid->width, 0);) {
            const int x = run.start * side, end = imin(run.end * side, canvas->width);
            grid->dsp.learn_grain(grain + x, sharp + x, soft + x, rate, end - x);
        }
        grid->dsp.add_grain(background->data[0] + y * background->stride[0], grain, canvas->width);
    }
}
