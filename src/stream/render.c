#include "stream/render.h"

#include <string.h>

#include "stream/objects/events.h"

enum { LONGEST_ROW = SUNDER_MAX_SIDE + 2 * ROW_PADDING };

/* Cells over which the background's edge is stretched before the frame, and what moves in it,
 * shows. */
enum { STRETCHED = 2 };

static const float GRAIN_TIME = 0.6f; /* seconds over which the finest detail is averaged */

/* The plane as the frame shows it: itself, or a copy in `spare`. */
static const Plane *unwarp(const Scene *scene, const Plane *plane, const Warp *warp,
                           const Plane *spare, const Plane *outside)
{
    if (sdr_warp_distance(scene, warp, NULL) == 0)
        return plane;
    const Warp back = sdr_warp_inverse(warp);
    for (int y = 0; y < plane->height; y++) {
        uint8_t *row = plane_row(spare, y);
        sdr_warp_row(scene, row, plane, &back, y, NULL);
        if (outside)
            sdr_fill_outside(scene, row, plane, &back, y, plane_row(outside, y),
                             STRETCHED * plane->width / scene->width);
        else
            scene->dsp.threshold(row, row, 127, plane->width);
    }
    return spare;
}

int64_t sdr_measure_motion(const Canvas *canvas, const Scene *scene, Blobs *blobs, const Warp *warp,
                           double min_area, SunderResult *result)
{
    const Plane *shown = unwarp(scene, &scene->mask, warp, &scene->scratch[0], NULL);
    if (canvas->ignoring) {
        for (int y = 0; y < scene->height; y++)
            scene->dsp.intersect(plane_row(&scene->scratch[0], y), plane_row(shown, y),
                                 plane_row(&canvas->ignored_cells, y), 255, scene->width);
        shown = &scene->scratch[0];
    }

    const int side = 2 * canvas->scale;
    int64_t moving = 0;
    result->area = 0;
    result->box = (SunderBox){0};
    sdr_label(blobs, shown, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        const int x = blob->left * side, y = blob->top * side;
        const SunderBox box = {x, y, imin(blob->right * side, canvas->width) - x,
                               imin(blob->bottom * side, canvas->height) - y};
        const int area = imin(blob->area * side * side, box.width * box.height);
        result->area += area;
        if (area >= min_area * canvas->width * canvas->height) {
            result->box = sdr_box_union(result->box, box);
            moving += area;
        }
    }
    return moving;
}

/* Row y of the plane at `scale` times its size: its own, or one drawn in `buffer`. */
static uint8_t *enlarged_row(const Dsp *dsp, uint8_t *buffer, const Plane *plane, int scale, int y)
{
    if (scale == 1)
        return plane_row(plane, y);
    const int place = 2 * y + 1 + scale, below = place / (2 * scale);
    uint8_t *top = nearest_row(plane, below - 1), *bottom = nearest_row(plane, below);
    extend_row(top, plane->width);
    extend_row(bottom, plane->width);
    dsp->enlarge(buffer, top, bottom, place % (2 * scale), scale, plane->width);
    return buffer;
}

static void refine_rows(const Scene *scene, const void *pixels, int y)
{
    const CellRow row = sdr_cell_row(scene, y);
    for (int line = 2 * y; line < 2 * y + 2; line++)
        scene->dsp.refine(plane_row(pixels, line), plane_row(&scene->mask, y),
                          nearest_row(&scene->mask, line % 2 ? y + 1 : y - 1),
                          plane_row(&scene->frame->luma, line), detail_row(scene, line), &row,
                          plane_row(&scene->margin, y));
}

static bool is_empty(const Plane *flags, int y)
{
    return !memchr(nearest_row(flags, y), 255, (size_t)flags->width);
}

void sdr_draw_mask(const Canvas *canvas, const Scene *scene, const Warp *warp, uint8_t *mask,
                   ptrdiff_t stride)
{
    for (int y = 0; y < scene->height; y++)
        extend_row(plane_row(&scene->mask, y), scene->width);
    sdr_each_row(scene, refine_rows, &canvas->pixels[0]);
    const Plane *shown = unwarp(scene, &canvas->pixels[0], warp, &canvas->pixels[1], NULL);

    uint8_t buffer[LONGEST_ROW] = {0};
    for (int y = 0; y < canvas->height; y++) {
        const int source = y / canvas->scale;
        if (canvas->scale > 1 && is_empty(shown, source - 1) && is_empty(shown, source) &&
            is_empty(shown, source + 1)) {
            memset(mask + y * stride, 0, (size_t)canvas->width);
            continue;
        }
        uint8_t *row = enlarged_row(&scene->dsp, buffer, shown, canvas->scale, y);
        if (canvas->scale > 1)
            scene->dsp.threshold(row, row, 127, canvas->width);
        if (canvas->ignoring)
            scene->dsp.intersect(row, row, plane_row(&canvas->ignored, y), 255, canvas->width);
        memcpy(mask + y * stride, row, (size_t)canvas->width);
    }
}

static void detail_rows(const Scene *scene, const void *pixels, int y)
{
    for (int line = 2 * y; line < 2 * y + 2; line++)
        scene->dsp.draw_detail(plane_row(pixels, line), plane_row(&scene->background[0], y),
                               detail_row(scene, line), scene->width);
}

void sdr_draw_background(const Canvas *canvas, const Scene *scene, const Warp *warp,
                         const Frame *frame, const SunderPicture *picture)
{
    sdr_each_row(scene, detail_rows, &canvas->pixels[0]);
    for (int c = 0; c < CHANNELS && picture->data[c]; c++) {
        const Plane out = plane_of(canvas, picture, c);
        const Plane *shown =
            c ? unwarp(scene, &scene->background[c], warp, &scene->scratch[0], &frame->cells[c])
              : unwarp(scene, &canvas->pixels[0], warp, &canvas->pixels[1], &frame->luma);
        uint8_t buffer[LONGEST_ROW];
        for (int y = 0; y < out.height; y++)
            memcpy(plane_row(&out, y), enlarged_row(&scene->dsp, buffer, shown, canvas->scale, y),
                   (size_t)out.width);
    }
}

void sdr_sharpen(const Canvas *canvas, const Scene *scene, const Sharpening *how)
{
    if (!canvas->grain)
        return;
    const int side = 2 * canvas->scale;
    const int rate = (int)(256 * how->seconds / (how->seconds + GRAIN_TIME));
    for (int y = 0; y < canvas->height; y++) {
        uint8_t buffer[LONGEST_ROW];
        uint8_t *out = how->background->data[0] + y * how->background->stride[0];
        int16_t *grain = canvas->grain + (ptrdiff_t)y * canvas->width;
        if (how->moved) { /* the grain no longer lies where it was learned */
            memset(grain, 0, (size_t)canvas->width * sizeof *grain);
            continue;
        }
        const uint8_t *sharp = how->input->data[0] + y * how->input->stride[0];
        const uint8_t *soft =
            enlarged_row(&scene->dsp, buffer, &how->frame->luma, canvas->scale, y);
        for (Run run = {0};
             sdr_next_run(&run, plane_row(&scene->hidden, y / side), scene->width, 0);) {
            const int x = run.start * side, end = imin(run.end * side, canvas->width);
            scene->dsp.learn_grain(grain + x, sharp + x, soft + x, rate, end - x);
        }
        scene->dsp.add_grain(out, grain, canvas->width);
    }
}
