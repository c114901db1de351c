#include "stream/mask/ghosts.h"

#include <math.h>

#include "stream/mask/outline.h"

enum { SMALLEST_GHOST = 4, SMALLEST_RETURN = 9 /* squares of the grid's reach */ };

/* A blob is a ghost if its outline is this many times stronger in the background than in the
 * frame. The bar sinks from the first figure to the second as the blob outlasts the time for which
 * its background was seen, which counts up to TRUSTED_TIME seconds. */
static const float NEW_GHOST = 1.3f;
static const float OLD_GHOST = 0.8f;
static const float TRUSTED_TIME = 20;
/* The same for what came by moving. It may have carried something off, but is most likely a thing.
 */
static const float NEW_ARRIVAL = 3;
static const float OLD_ARRIVAL = 1.5f;
/* That does not protect a background that was seen for fewer seconds than this. */
static const float UNSEEN = 0.3f;
/* A background seen for this many seconds does not yield beside a blob this many times as large. */
static const float WELL_SEEN = 6;
enum { LARGER = 4 };
/* A short outline can be stronger by chance, and one that borders on other foreground tells less.
 */
static const float MARGIN = 0.3f;
static const float TOUCH = 0.1f;
/* A background that was seen for less than GLIMPSE seconds yields, whatever the outline, to what
 * rests and has outlasted it this many times. */
static const float GLIMPSE = 1.5f;
static const float OUTLASTED = 6;

/* A lamp is judged this many seconds after the light has settled. It appeared within LAMP_SLACK
 * seconds of that, and has been still since, as far as clocks that lag by CLOCK_LAG can tell.
 */
static const float LAMP_WAIT = 1;
static const float LAMP_SLACK = 1.5f;
static const float CLOCK_LAG = 0.45f;

/* A lamp has an outline like any object. But it came with a change of light, and has not stirred.
 */
static bool is_lamp(const Model *model, const Blob *blob, float relit)
{
    if (relit < LAMP_WAIT || relit > LAMP_WAIT + 2 * LAMP_SLACK)
        return false;
    const float covered = mean_clock(model, blob, FIELD_COVERED, INFINITY);
    const float since = minf(covered, relit);
    return covered >= LAMP_WAIT && fabsf(covered - relit) < LAMP_SLACK &&
           mean_clock(model, blob, FIELD_STILL, since) > since - CLOCK_LAG;
}

static bool is_outlined_behind(const Fitted *in, const Plane *mask, const Plane *part,
                               const Blob *blob, float bar)
{
    const Outline outline = sdr_trace_outline(in, mask, part, blob);
    const float chance = MARGIN * sqrtf((float)outline.free) + TOUCH * (float)outline.touching;
    return outline.free > outline.touching && outline.background > bar * outline.frame + chance;
}

/* Such as legs under a table, which may well lack an outline. */
static bool is_beside_larger(const Blobs *blobs, const Blob *blob)
{
    for (const Blob *other = blobs->list; other < blobs->list + blobs->count; other++) {
        const int near = imax(other->right - other->left, other->bottom - other->top) / 4;
        if (other->area > LARGER * blob->area && blob->left < other->right + near &&
            blob->right > other->left - near && blob->top < other->bottom + near &&
            blob->bottom > other->top - near)
            return true;
    }
    return false;
}

static bool is_ghost(const Fitted *in, const Mask *mask, const Plane *part, const Blob *blob,
                     const GhostContext *context)
{
    if (context->rival)
        return 2 * sdr_count_in_blob(blob, context->rival) >= blob->area &&
               is_outlined_behind(in, &mask->cells, part, blob, NEW_GHOST) &&
               !is_beside_larger(&mask->blobs, blob);

    const float covered = mean_clock(in->model, blob, FIELD_COVERED, INFINITY);
    const float seen = mean_clock(in->model, blob, FIELD_SEEN, TRUSTED_TIME);
    const float doubt = covered / (covered + seen + 1e-3f);
    if (seen < GLIMPSE && covered > OUTLASTED * seen + GLIMPSE &&
        mean_clock(in->model, blob, FIELD_STILL, 1) > 0.5f)
        return true;
    const float bar = seen > UNSEEN && sdr_has_arrived(context->origins, blob)
                          ? NEW_ARRIVAL + doubt * (OLD_ARRIVAL - NEW_ARRIVAL)
                          : NEW_GHOST + doubt * (OLD_GHOST - NEW_GHOST);
    return is_outlined_behind(in, &mask->cells, part, blob, bar) &&
           !(seen > WELL_SEEN && is_beside_larger(&mask->blobs, blob));
}

static void take_out(Ghosts *ghosts, Plane *found, Mask *mask, const Blob *blob)
{
    if (!ghosts->any)
        sdr_plane_fill(found, 0);
    ghosts->any = true;
    sdr_paint_blob(blob, found, 255);
    sdr_paint_blob(blob, &mask->cells, 0);
}

static bool remembers(const Model *model, const Run *run)
{
    uint8_t any = 0;
    for (int c = 0; c < CHANNELS; c++) {
        const uint8_t *replaced = plane_row(&model->replaced[c], run->y);
        for (int x = run->start; x < run->end; x++)
            any |= replaced[x];
    }
    return any;
}

/* Where the frame shows what was last absorbed over, a parked car has left, or a call was wrong. */
static void take_out_returned(Ghosts *ghosts, Plane *found, Mask *mask, const Fitted *in,
                              Scratch *scratch)
{
    Plane *returned = &scratch->planes[2];
    Blobs *blobs = &scratch->blobs; /* the settled parts */
    bool any = false;
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++)
        for (const Run *run = blob->runs; run; run = run->next) {
            if (!remembers(in->model, run))
                continue;
            const CellRow row = cell_row(in, run->y);
            for (int x = run->start; x < run->end; x++) {
                if (!shows_replaced(in->model, &row, x, run->y))
                    continue;
                if (!any)
                    sdr_plane_fill(returned, 0);
                any = true;
                plane_row_out(returned, run->y)[x] = 255;
            }
        }
    if (!any)
        return;
    sdr_label(blobs, returned, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++)
        if (blob->area >= SMALLEST_RETURN * in->grid->reach * in->grid->reach)
            take_out(ghosts, found, mask, blob);
}

static void take_out_overdue(Ghosts *ghosts, Plane *found, Mask *mask, const Model *model,
                             float absorb_after)
{
    for (const Blob *blob = mask->blobs.list; blob < mask->blobs.list + mask->blobs.count; blob++)
        for (const Run *run = blob->runs; run; run = run->next) {
            const float *covered = field_row(model, FIELD_COVERED, run->y);
            int overdue = 0;
            for (int x = run->start; x < run->end; x++)
                overdue += covered[x] >= absorb_after;
            for (int x = run->start; overdue && x < run->end; x++)
                if (covered[x] >= absorb_after)
                    take_out(ghosts, found, mask,
                             &(Blob){.runs = &(Run){run->y, x, x + 1, 0, NULL}});
        }
}

void sdr_clear_ghosts(Ghosts *ghosts)
{
    if (ghosts->any)
        sdr_plane_fill(&ghosts->cells, 0);
    ghosts->any = false;
}

/* Only the settled parts of the mask are tested, so that a ghost goes even while the thing that
 * left it is still joined to it. */
void sdr_find_ghosts(Ghosts *ghosts, Mask *mask, const Fitted *in, GhostContext context,
                     Scratch *scratch)
{
    const Grid *grid = in->grid;
    if (!mask->tested_area || (!context.origins && !context.rival))
        return;

    Plane *part = &scratch->planes[0], *found = &scratch->planes[1];
    const Plane *settled = context.rival ? &mask->cells : &in->model->settled;
    for (int y = 0; y < grid->height; y++)
        grid->dsp.intersect(plane_row_out(part, y), plane_row(&mask->cells, y),
                            plane_row(settled, y), 0, grid->width);
    Blobs *blobs = &scratch->blobs;
    sdr_label(blobs, part, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        if (blob->area < SMALLEST_GHOST * grid->reach * grid->reach)
            continue;
        if (!(stage_on(context.stages, STAGE_LAMPS) && !context.rival &&
              is_lamp(in->model, blob, context.relit)) &&
            !(stage_on(context.stages, STAGE_GHOSTS) && is_ghost(in, mask, part, blob, &context)))
            continue;
        take_out(ghosts, found, mask, blob);
    }
    if (!context.rival && stage_on(context.stages, STAGE_GHOSTS))
        take_out_returned(ghosts, found, mask, in, scratch);
    if (isfinite(context.absorb_after))
        take_out_overdue(ghosts, found, mask, in->model, context.absorb_after);
    if (ghosts->any) {
        sdr_widen(grid, &ghosts->cells, found, 2 * grid->reach);
        sdr_label(&mask->blobs, &mask->cells, 255);
        for (int i = 0; i < mask->blobs.count; i++)
            sdr_paint_blob(&mask->blobs.list[i], &ghosts->cells, 0);
    }
}
