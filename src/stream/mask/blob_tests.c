#include "stream/mask/blob_tests.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stream/mask/decision.h"
#include "stream/mask/lit_blobs.h"

/* Areas in squares of the scene's reach. */
enum { SMALLEST_BLOB = 4, SMALLEST_GHOST = 4, ROOMY_PATCH = 100 };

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

/* A blob is stirred background if its residuals cancel to this share over STRETCH steps, and its
 * outline is less than this many times as strong in the frame as in the background. */
static const float BALANCED = 0.6f;
enum { STRETCH = 8 };
static const float NO_OUTLINE = 1.2f;

static const float FAINT_EDGE = 8; /* levels; fainter edges have little say */

typedef struct Outline {
    float frame, background; /* each step's edge, shared out between the two */
    int free, touching;      /* steps that border on background, and on moving foreground */
} Outline;

static float edge(const Plane planes[CHANNELS], ptrdiff_t a, ptrdiff_t b)
{
    int sum = 0;
    for (int c = 0; c < CHANNELS; c++)
        sum += abs(planes[c].data[a] - planes[c].data[b]);
    return (float)sum;
}

static ptrdiff_t nearest_cell(const Scene *scene, int x, int y)
{
    return iclamp(y, 0, scene->height - 1) * scene->mask.stride + iclamp(x, 0, scene->width - 1);
}

/* Adds the step from a cell of `part` to its neighbour at (dx, dy), if that leaves the part. */
static void cross(Outline *outline, const Scene *scene, const Plane *part, int x, int y, int dx,
                  int dy)
{
    const ptrdiff_t next = nearest_cell(scene, x + dx, y + dy);
    if (part->data[next])
        return;
    if (scene->mask.data[next]) {
        outline->touching++;
        return;
    }
    const ptrdiff_t outside = nearest_cell(scene, x + dx * scene->reach, y + dy * scene->reach);
    const ptrdiff_t inside = nearest_cell(scene, x - dx * scene->reach, y - dy * scene->reach);
    const float frame = edge(scene->frame->cells, inside, outside);
    const float background = edge(scene->background, inside, outside);
    const float share = 1 / (frame + background + FAINT_EDGE);
    outline->frame += frame * share;
    outline->background += background * share;
    outline->free++;
}

static Outline trace(const Scene *scene, const Plane *part, const Blob *blob)
{
    Outline outline = {0};
    for (const Run *run = blob->runs; run; run = run->next) {
        const int y = run->y;
        const uint8_t *above = nearest_row(part, y - 1), *below = nearest_row(part, y + 1);
        cross(&outline, scene, part, run->start, y, -1, 0);
        cross(&outline, scene, part, run->end - 1, y, 1, 0);
        for (int x = run->start; x < run->end; x++) {
            if (!above[x])
                cross(&outline, scene, part, x, y, 0, -1);
            if (!below[x])
                cross(&outline, scene, part, x, y, 0, 1);
        }
    }
    return outline;
}

/* Leaves and waves move what was there: close together, as much turns darker as brighter, and no
 * outline goes round it. */
static bool is_stirred(const Scene *scene, const Blob *blob)
{
    const int stretch = STRETCH * scene->reach;
    int64_t left = 0, total = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        const CellRow row = sdr_cell_row(scene, run->y);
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
    const Outline outline = trace(scene, &scene->mask, blob);
    return outline.frame < NO_OUTLINE * outline.background;
}

/* The mean of one of the cells' clocks, each counted up to `most`, over the middles of the runs. */
static float mean_clock(const Scene *scene, const Blob *blob, Field field, float most)
{
    float sum = 0;
    for (const Run *run = blob->runs; run; run = run->next)
        sum += (float)(run->end - run->start) *
               minf(field_row(scene, (int)field, run->y)[(run->start + run->end) / 2], most);
    return sum / (float)blob->area;
}

/* A lamp has an outline like any object. But it came with a change of light, and has not stirred.
 */
static bool is_lamp(const Scene *scene, const Blob *blob)
{
    if (scene->relit < LAMP_WAIT || scene->relit > LAMP_WAIT + 2 * LAMP_SLACK)
        return false;
    const float covered = mean_clock(scene, blob, FIELD_COVERED, INFINITY);
    const float since = minf(covered, scene->relit);
    return covered >= LAMP_WAIT && fabsf(covered - scene->relit) < LAMP_SLACK &&
           mean_clock(scene, blob, FIELD_STILL, since) > since - CLOCK_LAG;
}

static bool is_ghost(const Scene *scene, const Plane *part, const Blob *blob)
{
    const float covered = mean_clock(scene, blob, FIELD_COVERED, INFINITY);
    const float seen = mean_clock(scene, blob, FIELD_SEEN, TRUSTED_TIME);
    if (!scene->rehearsing && seen < GLIMPSE && covered > OUTLASTED * seen + GLIMPSE)
        return true;
    const Outline outline = trace(scene, part, blob);
    const float doubt = scene->rehearsing ? 0 : covered / (covered + seen + 1e-3f);
    return outline.free > outline.touching &&
           outline.background > (NEW_GHOST + doubt * (OLD_GHOST - NEW_GHOST)) * outline.frame;
}

static void absorb_row(const Scene *scene, const void *ghosts, int y)
{
    uint8_t *row = plane_row(&scene->absorb, y);
    sdr_filter_row(scene, scene->dsp.dilate, row, ghosts, 2, y);
    scene->dsp.intersect(row, row, plane_row(&scene->mask, y), 255, scene->width);
}

/* Only the settled parts of the mask are judged, so that a ghost goes even while the thing that
 * left it is still joined to it. */
static void remove_ghosts(Scene *scene, Blobs *blobs)
{
    const Plane *part = &scene->scratch[0], *ghosts = &scene->scratch[1];
    const Plane *settled = scene->rehearsing ? &scene->mask : &scene->settled;
    for (int y = 0; y < scene->height; y++)
        scene->dsp.intersect(plane_row(part, y), plane_row(&scene->mask, y), plane_row(settled, y),
                             0, scene->width);
    sdr_label(blobs, part, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        if (blob->area < SMALLEST_GHOST * scene->reach * scene->reach)
            continue;
        if (!(stage_on(scene, STAGE_LAMPS) && is_lamp(scene, blob)) &&
            !(stage_on(scene, STAGE_GHOSTS) && is_ghost(scene, part, blob)))
            continue;
        if (!scene->absorbing)
            sdr_plane_fill(ghosts, 0);
        scene->absorbing = true;
        sdr_paint_blob(blob, ghosts, 255);
        sdr_paint_blob(blob, &scene->mask, 0);
    }
    if (scene->absorbing)
        sdr_each_row(scene, absorb_row, ghosts);
}

static void hide_row(const Scene *scene, const void *arg, int y)
{
    (void)arg;
    uint8_t *row = plane_row(&scene->hidden, y);
    if (is_calm(scene, y, MASK_STEPS + 2 + 2)) /* strangers spread by two steps, and so does this */
        memset(row, 0, (size_t)scene->width);
    else
        sdr_filter_row(scene, scene->dsp.dilate, row, &scene->mask, 2, y);
    scene->dsp.unite(row, plane_row(&scene->shade, y), scene->width);
}

static void stranger_row(const Scene *scene, const void *strangers, int y)
{
    uint8_t *row = plane_row(&scene->scratch[1], y);
    sdr_filter_row(scene, scene->dsp.blur, row, strangers, 2, y);
    scene->dsp.threshold(row, row, 127, scene->width);
    scene->dsp.unite(plane_row(&scene->mask, y), row, scene->width);
}

Areas sdr_judge_blobs(Scene *scene, Blobs *blobs)
{
    const Plane *strangers = &scene->scratch[0];
    int lit = 0, kept = 0;
    bool searched = false;
    sdr_label(blobs, &scene->mask, 255);
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        const int area = blob->area / (scene->reach * scene->reach);
        if (area < SMALLEST_BLOB || (stage_on(scene, STAGE_STIRRED) && is_stirred(scene, blob))) {
            sdr_paint_blob(blob, &scene->mask, 0);
            continue;
        }
        if (!stage_on(scene, STAGE_LIT_BLOBS) || !sdr_is_patch(scene, blob)) {
            kept += blob->area;
            continue;
        }
        lit += blob->area;
        if (area >= ROOMY_PATCH) {
            if (!searched)
                sdr_plane_fill(strangers, 0);
            searched = true;
            sdr_mark_strangers(scene, blob, strangers);
        }
        sdr_paint_blob(blob, &scene->mask, 0);
    }
    if (searched)
        sdr_each_row(scene, stranger_row, strangers);

    if (scene->absorbing)
        sdr_plane_fill(&scene->absorb, 0);
    scene->absorbing = false;
    if (kept)
        remove_ghosts(scene, blobs);
    sdr_each_row(scene, hide_row, NULL);
    const float cells = (float)(scene->width * scene->height);
    return (Areas){(float)kept / cells, (float)lit / cells};
}
