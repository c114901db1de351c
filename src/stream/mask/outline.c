#include "stream/mask/outline.h"

#include <stdlib.h>

static const float FAINT_EDGE = 8; /* levels; fainter edges have little weight */

static float edge(const Plane planes[CHANNELS], ptrdiff_t a, ptrdiff_t b)
{
    int sum = 0;
    for (int c = 0; c < CHANNELS; c++)
        sum += abs(planes[c].data[a] - planes[c].data[b]);
    return (float)sum;
}

static ptrdiff_t nearest_cell(const Plane *plane, int x, int y)
{
    return iclamp(y, 0, plane->height - 1) * plane->stride + iclamp(x, 0, plane->width - 1);
}

/* Adds the step from a cell of `part` to its neighbour at (dx, dy), if that leaves the part. */
static void cross(Outline *outline, const Fitted *in, const Plane *mask, const Plane *part, int x,
                  int y, int dx, int dy)
{
    const ptrdiff_t next = nearest_cell(mask, x + dx, y + dy);
    if (part->data[next])
        return;
    if (mask->data[next]) {
        outline->touching++;
        return;
    }
    const int reach = in->grid->reach;
    const ptrdiff_t outside = nearest_cell(mask, x + dx * reach, y + dy * reach);
    const ptrdiff_t inside = nearest_cell(mask, x - dx * reach, y - dy * reach);
    const float frame = edge(in->frame->cells, inside, outside);
    const float background = edge(in->background->cells, inside, outside);
    const float share = 1 / (frame + background + FAINT_EDGE);
    outline->frame += frame * share;
    outline->background += background * share;
    outline->free++;
}

Outline sdr_trace_outline(const Fitted *in, const Plane *mask, const Plane *part, const Blob *blob)
{
    Outline outline = {0};
    for (const Run *run = blob->runs; run; run = run->next) {
        const int y = run->y;
        const uint8_t *above = nearest_row(part, y - 1), *below = nearest_row(part, y + 1);
        cross(&outline, in, mask, part, run->start, y, -1, 0);
        cross(&outline, in, mask, part, run->end - 1, y, 1, 0);
        for (int x = run->start; x < run->end; x++) {
            if (!above[x])
                cross(&outline, in, mask, part, x, y, 0, -1);
            if (!below[x])
                cross(&outline, in, mask, part, x, y, 0, 1);
        }
    }
    return outline;
}
