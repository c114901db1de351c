#include "stream/mask/decision.h"

#include <string.h>

/* The tolerances; see Tolerance. The floors lie just above what compression leaves behind. */
static const float SIGMAS = 3;
static const float LUMA_FLOOR = 8;
static const float CHROMA_FLOOR = 5.5f;
static const float TEXTURE_FLOOR = 25;
static const float BRIGHTER = 0.08f;
static const float DARKER = 0.12f; /* more, because things cast soft shadows */
static const float EDGE = 0.3f;
static const float SLIP = 0.3f; /* at full shake */
static const float QUIET = 6;   /* at a sensitivity of 1 */
static const float CONTRAST = 0.3f;
/* Leaves and waves wander, and come in gusts, so a cell allows for the noise around it too. */
static const float UNREST = 3.5f;
static const float CALM = 4; /* levels of it that are no unrest */
/* The luma floor rises to this many deviations of the frame's own noise, which meets a noisy
 * keyframe or a jump in gain before any cell has learned it. */
static const float FRAME_SIGMAS = 3;

/* How much the neighbours' mean counts beside a cell's own evidence. */
static const float COUPLING = 2;
/* A hole is filled unless its mean evidence is below this, in tolerances: a gap between legs
 * matches the background closely, and a coat of nearly the same colour does not. */
static const float OPEN_HOLE = -0.7f;

static void compare_row(const Scene *scene, const void *tolerance, int y)
{
    const CellRow row = sdr_cell_row(scene, y);
    _Alignas(64) uint8_t peak[SUNDER_MAX_SIDE / 2];
    sdr_filter_row(scene, scene->dsp.dilate, peak, &scene->scratch[0], 2, y);
    scene->dsp.compare(&row, tolerance, peak, plane_row(&scene->unrest, y),
                       plane_row(&scene->evidence, y), plane_row(&scene->margin, y));
}

void sdr_weigh_evidence(const Scene *scene, float sensitivity)
{
    static const float UNREACHABLE = 1e6f;
    const Tolerance tolerance = {
        .sigmas = SIGMAS,
        .luma = maxf(LUMA_FLOOR, FRAME_SIGMAS * scene->noise),
        .chroma = CHROMA_FLOOR,
        .texture = stage_on(scene, STAGE_TEXTURE) ? TEXTURE_FLOOR : UNREACHABLE,
        .unrest = stage_on(scene, STAGE_UNREST) ? UNREST : 0,
        .calm = CALM,
        .brighter = BRIGHTER,
        .darker = DARKER,
        .edge = EDGE,
        .slip = SLIP * scene->shake,
        .contrast = stage_on(scene, STAGE_CONTRAST) ? CONTRAST : 0,
        .quiet = QUIET / sensitivity,
        .scale = sensitivity,
    };
    sdr_filter(scene, scene->dsp.blur, &scene->scratch[0], &scene->difference, 1);
    sdr_each_row(scene, compare_row, &tolerance);
}

/* Rows without evidence are skipped, and that changes nothing. Each filter spreads foreground by
 * its own steps at most, so the mask lies within MASK_STEPS of the evidence, and a pass is needed
 * only as far out as the next one reads. */
enum { VOTE_STEPS = 1 + 2 + 1, SECOND_STEPS = VOTE_STEPS + 1, FIRST_STEPS = SECOND_STEPS + 2 };
_Static_assert((int)MASK_STEPS == VOTE_STEPS + 1, "the closing adds one step");

static void threshold_row(const Scene *scene, const void *arg, int y)
{
    (void)arg;
    uint8_t *row = plane_row(&scene->mask, y);
    scene->dsp.threshold(row, plane_row(&scene->evidence, y), NEUTRAL, scene->width);
    scene->calm_rows[y] = memchr(row, 255, (size_t)scene->width) ? 0 : SUNDER_MAX_SIDE;
}

static void find_calm_rows(const Scene *scene)
{
    int *rows = scene->calm_rows;
    sdr_each_row(scene, threshold_row, NULL);
    for (int y = 1; y < scene->height; y++)
        rows[y] = imin(rows[y], rows[y - 1] + 1);
    for (int y = scene->height - 2; y >= 0; y--)
        rows[y] = imin(rows[y], rows[y + 1] + 1);
}

typedef struct MeanField {
    const Plane *out, *in;
    int steps, needed;
} MeanField;

static void mean_field_row(const Scene *scene, const void *arg, int y)
{
    const MeanField *field = arg;
    if (is_calm(scene, y, field->needed))
        return;
    uint8_t *row = plane_row(field->out, y);
    sdr_filter_row(scene, scene->dsp.blur, row, field->in, field->steps, y);
    scene->dsp.couple(row, plane_row(&scene->evidence, y), row, (int)(16 * COUPLING), scene->width);
}

static void majority_row(const Scene *scene, const void *belief, int y)
{
    if (is_calm(scene, y, VOTE_STEPS))
        return;
    uint8_t *row = plane_row(&scene->mask, y);
    sdr_filter_row(scene, scene->dsp.blur, row, belief, 1, y);
    scene->dsp.threshold(row, row, NEUTRAL, scene->width);
}

static void swell_row(const Scene *scene, const void *swollen, int y)
{
    if (is_calm(scene, y, MASK_STEPS))
        memset(plane_row(swollen, y), 0, (size_t)scene->width);
    else
        sdr_filter_row(scene, scene->dsp.dilate, plane_row(swollen, y), &scene->mask, 1, y);
}

static void shrink_row(const Scene *scene, const void *swollen, int y)
{
    if (!is_calm(scene, y, MASK_STEPS))
        sdr_filter_row(scene, scene->dsp.erode, plane_row(&scene->mask, y), swollen, 1, y);
}

static void fill_holes(const Scene *scene, Blobs *blobs)
{
    sdr_each_row(scene, swell_row, &scene->scratch[0]);
    sdr_each_row(scene, shrink_row, &scene->scratch[0]);

    sdr_label(blobs, &scene->mask, 0);
    for (const Blob *hole = blobs->list; hole < blobs->list + blobs->count; hole++) {
        if (!hole->left || !hole->top || hole->right == scene->width ||
            hole->bottom == scene->height)
            continue;
        int64_t sum = 0;
        for (const Run *run = hole->runs; run; run = run->next)
            for (int x = run->start; x < run->end; x++)
                sum += plane_row(&scene->evidence, run->y)[x] - NEUTRAL;
        if ((float)sum > OPEN_HOLE * CERTAIN * (float)hole->area)
            sdr_paint_blob(hole, &scene->mask, 255);
    }
}

void sdr_decide_mask(const Scene *scene, Blobs *blobs)
{
    find_calm_rows(scene);
    if (stage_on(scene, STAGE_NEIGHBOURS)) {
        const Plane *first = &scene->scratch[0], *second = &scene->scratch[1];
        sdr_each_row(scene, mean_field_row, &(MeanField){first, &scene->evidence, 1, FIRST_STEPS});
        sdr_each_row(scene, mean_field_row, &(MeanField){second, first, 2, SECOND_STEPS});
        sdr_each_row(scene, majority_row, second);
    }
    if (stage_on(scene, STAGE_HOLES))
        fill_holes(scene, blobs);
}
