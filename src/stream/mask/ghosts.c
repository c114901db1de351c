#include "stream/mask/ghosts.h"

#include <math.h>

#include "stream/mask/outline.h"

enum { SMALLEST_GHOST = 4 /* squares of the grid's reach */ };

/* A blob is a ghost if its outline is this many times stronger in the background than in the
 * frame. The bar sinks from the first figure to the second as the blob outlasts the time for which
 * its background was seen, which counts up to TRUSTED_TIME seconds. */
static const float NEW_GHOST = 1.3f;
static const float OLD_GHOST = 0.8f;
static const float TRUSTED_TIME = 4;
/* A background that was seen for less than GLIMPSE seconds yields, whatever the outline, to what
 * has outlasted it this many times. */
static const float GLIMPSE = 1.5f;
static const float OUTLASTED = 6;

/* A lamp is judged this many seconds after the light has settled. It appeared within LAMP_SLACK
 * seconds of that, and has been still since, as far as clocks that lag by CLOCK_LAG can tell.
 */
static const float LAMP_WAIT = 1;
static const float LAMP_SLACK = 1.5f;
static const float CLOCK_LAG = 0.45f;

/* The mean of one of the cells' clocks, each counted up to `most`, over the middles of the runs. */
static float mean_clock(const Model *model, const Blob *blob, Field field, float most)
{
    float sum = 0;
    for (const Run *run = blob->runs; run; run = run->next)
        sum += (float)(run->end - run->start) *
               minf(field_row(model, (int)field, run->y)[(run->start + run->end) / 2], most);
    return sum / (float)blob->area;
}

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

static bool is_ghost(const Fitted *in, const Plane *mask, const Plane *part, const Blob *blob,
                     bool training)
{
    const Model *model = in->model;
    const float covered = mean_clock(model, blob, FIELD_COVERED, INFINITY);
    const float seen = mean_clock(model, blob, FIELD_SEEN, TRUSTED_TIME);
    if (!training && seen < GLIMPSE && covered > OUTLASTED * seen + GLIMPSE)
        return true;
    const Outline outline = sdr_trace_outline(in, mask, part, blob);
    const float doubt = training ? 0 : covered / (covered + seen + 1e-3f);
    return outline.free > outline.touching &&
           outline.background > (NEW_GHOST + doubt * (OLD_GHOST - NEW_GHOST)) * outline.frame;
}

typedef struct Widening {
    Plane *out;
    const Plane *found, *mask;
} Widening;

static void widen_row(const Grid *grid, const void *arg, int y)
{
    const Widening *w = arg;
    uint8_t *row = plane_row_out(w->out, y);
    sdr_filter_row(grid->dsp.dilate, row, w->found, 2 * grid->reach, y);
    grid->dsp.intersect(row, row, plane_row(w->mask, y), 255, grid->width);
}

/* Only the settled parts of the mask are tested, so that a ghost goes even while the thing that
 * left it is still joined to it. */
void sdr_find_ghosts(Ghosts *ghosts, Mask *mask, const Fitted *in, GhostContext context,
                     Scratch *scratch)
{
    const Grid *grid = in->grid;
    if (ghosts->any)
        sdr_plane_fill(&ghosts->cells, 0);
    ghosts->any = false;
    if (!mask->tested_area)
        return;

    Plane *part = &scratch->planes[0], *found = &scratch->planes[1];
    const Plane *settled = context.training ? &mask->cells : &in->model->settled;
    for (int y = 0; y < grid->height; y++)
        grid->dsp.intersect(plane_row_out(part, y), plane_row(&mask->cells, y),
                            plane_row(settled, y), 0, grid->width);
    Blobs *blobs = &scratch->blobs;
    sdr_label(blobs, part, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        if (blob->area < SMALLEST_GHOST * grid->reach * grid->reach)
            continue;
        if (!(stage_on(context.stages, STAGE_LAMPS) && is_lamp(in->model, blob, context.relit)) &&
            !(stage_on(context.stages, STAGE_GHOSTS) &&
              is_ghost(in, &mask->cells, part, blob, context.training)))
            continue;
        if (!ghosts->any)
            sdr_plane_fill(found, 0);
        ghosts->any = true;
        sdr_paint_blob(blob, found, 255);
        sdr_paint_blob(blob, &mask->cells, 0);
    }
    if (ghosts->any) {
        sdr_each_row(grid, widen_row, &(Widening){&ghosts->cells, found, &mask->cells});
        sdr_label(&mask->blobs, &mask->cells, 255);
    }
}
