#include "stream/mask/ground_shadows.h"

#include <math.h>

/* The shares of the light above the level BLACK that dimmed ground has, and its levels of tint. */
static const float DEEPEST = 0.15f;
static const float LIGHTEST = 1.05f;
static const float BLACK = 8;
static const float TINT = 12;

/* Against a shadow's mean thickness: its least length, the least height of what casts it, and the
 * most that one of its own columns has. */
static const float LONG = 2;
static const float TALL = 2;
static const float THICKEST = 1.6f;
enum { RAGGED = 2 };            /* cells that any of these sizes may be off by */
static const float FOOT = 0.3f; /* of a thing's height, from below: where its shadow starts */

static bool is_dimmed(const Fitted *in, ptrdiff_t at)
{
    const Plane *frame = in->frame->cells, *back = in->background->cells;
    const float ratio =
        ((float)frame[0].data[at] - BLACK) / maxf((float)back[0].data[at] - BLACK, 1);
    float tint = 0;
    for (int c = 1; c < CHANNELS; c++)
        tint += fabsf((float)(frame[c].data[at] - NEUTRAL) -
                      ratio * (float)(back[c].data[at] - NEUTRAL));
    return ratio > DEEPEST && ratio < LIGHTEST && tint < TINT * in->unit;
}

/* Marks the vertical runs of the mask that hold nothing but dimmed ground. */
static bool mark_bare_columns(Plane *bare, const Plane *mask, const Fitted *in)
{
    bool any = false;
    _Alignas(64) uint8_t tops[SUNDER_MAX_SIDE / 2];
    for (int y = 0; y < mask->height; y++) {
        in->grid->dsp.intersect(tops, plane_row(mask, y), nearest_row(mask, y - 1), y ? 255 : 0,
                                mask->width);
        for (Run run = {0}; sdr_next_run(&run, tops, mask->width, 255);)
            for (int x = run.start; x < run.end; x++) {
                int end = y;
                while (end < mask->height && plane_row(mask, end)[x] &&
                       is_dimmed(in, end * mask->stride + x))
                    end++;
                if (end < mask->height && plane_row(mask, end)[x])
                    continue;
                if (!any)
                    sdr_plane_clear_rows(bare);
                any = true;
                for (int row = y; row < end; row++)
                    plane_row_out(bare, row)[x] = 255;
            }
    }
    return any;
}

/* Whether something tall has its foot at row y, at or a little past column x. */
static bool stands_at(const Plane *mask, int x, int y, int step, int thickness)
{
    for (int i = 0; i < thickness + RAGGED && x >= 0 && x < mask->width && plane_row(mask, y)[x];
         i++, x += step) {
        int top = y, bottom = y;
        while (top > 0 && plane_row(mask, top - 1)[x])
            top--;
        while (bottom < mask->height - 1 && plane_row(mask, bottom + 1)[x])
            bottom++;
        const float height = (float)(bottom - top + 1);
        if (height >= TALL * (float)thickness + RAGGED && (float)(bottom - y) <= FOOT * height)
            return true;
    }
    return false;
}

static bool is_cast(const Blob *blob, const Plane *mask, const Plane *shadows)
{
    const int width = blob->right - blob->left, thickness = (blob->area + width - 1) / width;
    if ((float)width < LONG * (float)thickness + RAGGED)
        return false;
    for (const Run *run = blob->runs; run; run = run->next) {
        const uint8_t *known = plane_row(shadows, run->y);
        if (known[imax(run->start - RAGGED, 0)] ||
            known[imin(run->end - 1 + RAGGED, mask->width - 1)])
            return true;
        if ((run->start == blob->left && stands_at(mask, run->start - 1, run->y, -1, thickness)) ||
            (run->end == blob->right && stands_at(mask, run->end, run->y, 1, thickness)))
            return true;
    }
    return false;
}

static void cut(Plane *mask, Plane *shadows, const Blob *blob, const Plane *bare)
{
    const int width = blob->right - blob->left,
              tallest = (int)(THICKEST * (float)blob->area / (float)width) + 1;
    for (const Run *run = blob->runs; run; run = run->next)
        for (int x = run->start; x < run->end; x++) {
            if (run->y && plane_row(bare, run->y - 1)[x])
                continue;
            int end = run->y;
            while (end < blob->bottom && plane_row(bare, end)[x])
                end++;
            for (int y = run->y; y < end && end - run->y <= tallest; y++) {
                plane_row_out(mask, y)[x] = 0;
                plane_row_out(shadows, y)[x] = 255;
            }
        }
}

/* A shadow falls beside a thing, not over its head: what has the shade but stands on it is its own.
 */
static void restore_upper_parts(Plane *mask, const Plane *shadows)
{
    const int last = mask->height - 1;
    for (int y = 1; y <= last; y++)
        for (Run run = {0}; sdr_next_run(&run, plane_row(shadows, y), mask->width, 255);)
            for (int x = run.start; x < run.end; x++) {
                if (plane_row(mask, y)[x] ||
                    (plane_row(shadows, y - 1)[x] && !plane_row(mask, y - 1)[x]))
                    continue;
                int end = y;
                while (end < last && plane_row(shadows, end)[x] && !plane_row(mask, end)[x])
                    end++;
                if (plane_row(mask, end)[x] || nearest_row(mask, end + 1)[x])
                    for (int row = y; row <= end; row++)
                        plane_row_out(mask, row)[x] = 255;
            }
}

void sdr_cut_ground_shadows(Mask *mask, Plane *shadows, const Fitted *in, Scratch *scratch)
{
    Plane *bare = &scratch->planes[0];
    Blobs *blobs = &scratch->blobs;
    restore_upper_parts(&mask->cells, shadows);
    if (!mark_bare_columns(bare, &mask->cells, in))
        return;
    sdr_label(blobs, bare, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++)
        if (is_cast(blob, &mask->cells, shadows))
            cut(&mask->cells, shadows, blob, bare);
}
