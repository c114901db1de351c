#include "stream/mask/decision.h"

#include <string.h>

/* How much the neighbours' mean counts beside a cell's own evidence. */
static const float COUPLING = 2;
/* A hole is filled unless its mean evidence is below this, in tolerances: a gap between legs
 * matches the background closely, and a coat of nearly the same colour does not. */
static const float OPEN_HOLE = -0.7f;

enum { RESTLESS = 6 }; /* levels of unrest: more than a sensor or a codec makes */

/* Rows without evidence are skipped, and that changes nothing. Each filter spreads foreground by
 * its own steps at most, so the mask lies within MASK_STEPS of the evidence, and a pass is needed
 * only as far out as the next one reads. */
enum { VOTE_STEPS = 1 + 2 + 1, SECOND_STEPS = VOTE_STEPS + 1, FIRST_STEPS = SECOND_STEPS + 2 };
enum { MASK_STEPS = VOTE_STEPS + 1 /* the closing */ };

/* Whether no evidence for foreground lies within this many steps of the grid's reach of a row. */
static bool is_calm(const Grid *grid, const int *calm_rows, int y, int steps)
{
    return calm_rows[y] > steps * grid->reach;
}

/* One filter over the rows that need it. */
typedef struct Pass {
    Plane *out;
    const Plane *in, *with;
    const int *calm_rows;
    int steps, needed;
} Pass;

typedef struct Thresholding {
    Mask *mask;
    const Plane *score;
} Thresholding;

static void threshold_row(const Grid *grid, const void *arg, int y)
{
    const Thresholding *t = arg;
    uint8_t *row = plane_row_out(&t->mask->cells, y);
    grid->dsp.threshold(row, plane_row(t->score, y), NEUTRAL, grid->width);
    t->mask->calm_rows[y] = memchr(row, 255, (size_t)grid->width) ? 0 : SUNDER_MAX_SIDE;
}

static void threshold(Mask *mask, const Grid *grid, const Plane *score)
{
    int *rows = mask->calm_rows;
    sdr_each_row(grid, threshold_row, &(Thresholding){mask, score});
    for (int y = 1; y < grid->height; y++)
        rows[y] = imin(rows[y], rows[y - 1] + 1);
    for (int y = grid->height - 2; y >= 0; y--)
        rows[y] = imin(rows[y], rows[y + 1] + 1);
}

/* The pass's row, filtered, or NULL if it is calm. */
static uint8_t *filtered_row(const Grid *grid, const Pass *pass, Filter *filter, int y)
{
    if (is_calm(grid, pass->calm_rows, y, pass->needed))
        return NULL;
    uint8_t *row = plane_row_out(pass->out, y);
    sdr_filter_row(filter, row, pass->in, pass->steps * grid->reach, y);
    return row;
}

static void mean_field_row(const Grid *grid, const void *arg, int y)
{
    const Pass *pass = arg;
    uint8_t *row = filtered_row(grid, pass, grid->dsp.blur, y);
    if (row)
        grid->dsp.couple(row, plane_row(pass->with, y), row, (int)(16 * COUPLING), grid->width);
}

static void majority_row(const Grid *grid, const void *pass, int y)
{
    uint8_t *row = filtered_row(grid, pass, grid->dsp.blur, y);
    if (row)
        grid->dsp.threshold(row, row, NEUTRAL, grid->width);
}

static void dilate_row(const Grid *grid, const void *arg, int y)
{
    const Pass *pass = arg;
    if (!filtered_row(grid, pass, grid->dsp.dilate, y))
        memset(plane_row_out(pass->out, y), 0, (size_t)grid->width);
}

static void erode_row(const Grid *grid, const void *pass, int y)
{
    filtered_row(grid, pass, grid->dsp.erode, y);
}

/* The finer scale: strong evidence that the nearest cells bear out, where all else is at rest. */
static void speck_row(const Grid *grid, const void *arg, int y)
{
    const Pass *pass = arg;
    if (is_calm(grid, pass->calm_rows, y, pass->needed))
        return;
    const Dsp *dsp = &grid->dsp;
    const uint8_t *score = plane_row(pass->in, y);
    _Alignas(64) uint8_t specks[SUNDER_MAX_SIDE / 2], row[SUNDER_MAX_SIDE / 2];
    dsp->threshold(specks, score, NEUTRAL + CERTAIN / 2, grid->width);
    dsp->intersect(specks, specks, plane_row(pass->out, y), 255, grid->width);
    if (!memchr(specks, 255, (size_t)grid->width))
        return;
    dsp->threshold(row, plane_row(pass->with, y), SPECK_UNREST * NOISE_STEPS, grid->width);
    dsp->intersect(specks, specks, row, 255, grid->width);
    if (!memchr(specks, 255, (size_t)grid->width))
        return;
    sdr_filter_row(dsp->blur, row, pass->in, 1, y);
    dsp->couple(row, score, row, (int)(16 * COUPLING), grid->width);
    dsp->threshold(row, row, NEUTRAL + CERTAIN - 1, grid->width);
    dsp->intersect(row, row, specks, 0, grid->width);
    dsp->unite(plane_row_out(pass->out, y), row, grid->width);
}

static void ask_neighbours(Mask *mask, const Grid *grid, const Plane *score, Scratch *scratch)
{
    Plane *first = &scratch->planes[0], *second = &scratch->planes[1];
    const int *calm = mask->calm_rows;
    sdr_each_row(grid, mean_field_row, &(Pass){first, score, score, calm, 1, FIRST_STEPS});
    sdr_each_row(grid, mean_field_row, &(Pass){second, first, score, calm, 2, SECOND_STEPS});
    sdr_each_row(grid, majority_row, &(Pass){&mask->cells, second, NULL, calm, 1, VOTE_STEPS});
}

static void fill_holes(Mask *mask, const Grid *grid, const Plane *score, Scratch *scratch)
{
    Plane *dilated = &scratch->planes[0];
    const int *calm = mask->calm_rows;
    sdr_each_row(grid, dilate_row, &(Pass){dilated, &mask->cells, NULL, calm, 1, MASK_STEPS});
    sdr_each_row(grid, erode_row, &(Pass){&mask->cells, dilated, NULL, calm, 1, MASK_STEPS});

    Blobs *holes = &scratch->blobs;
    sdr_label(holes, &mask->cells, 0);
    for (const Blob *hole = holes->list; hole < holes->list + holes->count; hole++) {
        if (!hole->left || !hole->top || hole->right == grid->width || hole->bottom == grid->height)
            continue;
        int64_t sum = 0;
        for (const Run *run = hole->runs; run; run = run->next)
            for (int x = run->start; x < run->end; x++)
                sum += plane_row(score, run->y)[x] - NEUTRAL;
        if ((float)sum > OPEN_HOLE * CERTAIN * (float)hole->area)
            sdr_paint_blob(hole, &mask->cells, 255);
    }
}

void sdr_decide_mask(Mask *mask, const Fitted *in, const Evidence *evidence, Stages stages,
                     Scratch *scratch)
{
    const Grid *grid = in->grid;
    threshold(mask, grid, &evidence->score);
    if (stage_on(stages, STAGE_NEIGHBOURS))
        ask_neighbours(mask, grid, &evidence->score, scratch);
    if (stage_on(stages, STAGE_HOLES))
        fill_holes(mask, grid, &evidence->score, scratch);
    for (int y = 0; y < grid->height; y++)
        memcpy(plane_row_out(&mask->voted, y), plane_row(&mask->cells, y), (size_t)grid->width);
    const Plane unrest = crop_plane(grid, &in->model->unrest);
    sdr_each_row(grid, speck_row,
                 &(Pass){&mask->cells, &evidence->score, &unrest, mask->calm_rows, 0, 1});
}

void sdr_hide_foreground(Plane *hidden, const Grid *grid, const Mask *mask, const Plane *shadows,
                         const Crops *crops, const Plane *more)
{
    if (mask->blobs.count)
        sdr_widen(grid, hidden, &mask->cells, 2 * grid->reach);
    else
        sdr_plane_fill(hidden, 0);
    for (const Crop *crop = crops->list; crop < crops->list + crops->count; crop++)
        for (int y = crop->top; y < crop->bottom; y++)
            grid->dsp.unite(plane_row_out(hidden, y) + crop->left,
                            plane_row(shadows, y) + crop->left, crop->right - crop->left);
    for (int y = 0; more && y < grid->height; y++)
        grid->dsp.unite(plane_row_out(hidden, y), plane_row(more, y), grid->width);
}

void sdr_uncover_restless(Plane *hidden, const Fitted *in, const Plane *things, Scratch *scratch)
{
    const Grid *grid = in->grid;
    Plane *near = &scratch->planes[0];
    sdr_widen(grid, near, things, 2 * grid->reach);
    for (int y = 0; y < grid->height; y++) {
        _Alignas(64) uint8_t open[SUNDER_MAX_SIDE / 2];
        uint8_t *row = plane_row_out(hidden, y);
        grid->dsp.threshold(open, plane_row(&in->model->unrest, y), RESTLESS * NOISE_STEPS,
                            grid->width);
        grid->dsp.intersect(open, open, plane_row(near, y), 255, grid->width);
        grid->dsp.intersect(row, row, open, 255, grid->width);
    }
}
