#include "stream/mask/blob_tests.h"

#include <stdlib.h>

#include "stream/mask/lit_blobs.h"
#include "stream/mask/outline.h"

/* Areas in squares of the grid's reach. A small thing has too few cells for the tests to tell, but
 * it is real if it travels. */
enum { SMALLEST_BLOB = 4, SMALL_THING = 40, ROOMY_PATCH = 100 };

/* More specks than this, half of them new, are rain, snow or leaves, in which one follows another
 * by chance. */
enum { MOST_SPECKS = 12 };
static const float DWELL = 2; /* seconds on one spot after which it no longer travels */
/* A blob is stirred background if its residuals cancel to this share over STRETCH steps, and its
 * outline is less than this many times as strong in the frame as in the background. */
static const float BALANCED = 0.6f;
enum { STRETCH = 8 };
static const float NO_OUTLINE = 1.2f;

/* Leaves and waves move what was there: close together, as much turns darker as brighter, and no
 * outline goes round it. */
static bool is_stirred(const Fitted *in, const Plane *mask, const Blob *blob)
{
    const int stretch = STRETCH * in->grid->reach;
    int64_t left = 0, total = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        const CellRow row = cell_row(in, run->y);
        for (int c = 0; c < CHANNELS; c++)
            for (int start = run->start; start < run->end; start += stretch) {
                int sum = 0;
                for (int x = start; x < imin(start + stretch, run->end); x++) {
                    sum += row.frame[c][x] - row.background[c][x];
                    total += abs(row.frame[c][x] - row.background[c][x]);
                }
                left += abs(sum);
            }
    }
    if ((float)left > BALANCED * (float)total)
        return false;
    const Outline outline = sdr_trace_outline(in, mask, mask, blob);
    return outline.frame < NO_OUTLINE * outline.background;
}

typedef struct Restoring {
    Plane *mask;
    const Plane *unexplained;
} Restoring;

static void restore_row(const Grid *grid, const void *arg, int y)
{
    const Restoring *r = arg;
    _Alignas(64) uint8_t row[SUNDER_MAX_SIDE / 2];
    sdr_filter_row(grid->dsp.blur, row, r->unexplained, 2 * grid->reach, y);
    grid->dsp.threshold(row, row, 127, grid->width);
    grid->dsp.unite(plane_row_out(r->mask, y), row, grid->width);
}

static bool is_travelling(const Model *model, const Origins *origins, const Blob *blob)
{
    return sdr_has_arrived(origins, blob) &&
           mean_clock(model, blob, FIELD_COVERED, 2 * DWELL) < DWELL;
}

static int count_specks(const Mask *mask)
{
    int count = 0;
    for (const Blob *blob = mask->blobs.list; blob < mask->blobs.list + mask->blobs.count; blob++)
        count += !plane_row(&mask->voted, blob->runs->y)[blob->runs->start] &&
                 !sdr_count_in_blob(blob, &mask->voted);
    return count;
}

void sdr_test_blobs(Mask *mask, const Fitted *in, const Origins *origins, Stages stages,
                    Scratch *scratch)
{
    Plane *cells = &mask->cells, *unexplained = &scratch->planes[0];
    Blobs *blobs = &mask->blobs;
    const int square = in->grid->reach * in->grid->reach;
    const bool showers =
        origins && origins->born > MOST_SPECKS / 2 && count_specks(mask) > MOST_SPECKS;
    bool searched = false;
    int kept = 0;
    mask->tested_area = mask->lit_area = 0;
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        const int area = blob->area / square;
        const bool travels = origins && !showers && area < SMALL_THING && blob->area > 1 &&
                             is_travelling(in->model, origins, blob);
        if (!travels && ((area < ROOMY_PATCH &&
                          sdr_count_in_blob(blob, &mask->voted) < SMALLEST_BLOB * square) ||
                         (stage_on(stages, STAGE_STIRRED) && is_stirred(in, cells, blob)) ||
                         (stage_on(stages, STAGE_LIT_BLOBS) && sdr_is_cloud(in, blob)))) {
            sdr_paint_blob(blob, cells, 0);
            continue;
        }
        if (travels || !stage_on(stages, STAGE_LIT_BLOBS) || !sdr_is_lit(in, cells, blob)) {
            mask->tested_area += blob->area;
            blobs->list[kept++] = *blob;
            continue;
        }
        mask->lit_area += blob->area;
        if (area >= ROOMY_PATCH) {
            if (!searched)
                sdr_plane_fill(unexplained, 0);
            searched = true;
            sdr_mark_unexplained(unexplained, in, blob);
        }
        sdr_paint_blob(blob, cells, 0);
    }
    blobs->count = kept;
    if (searched) {
        sdr_each_row(in->grid, restore_row, &(Restoring){cells, unexplained});
        sdr_label(blobs, cells, 255);
    }
}
