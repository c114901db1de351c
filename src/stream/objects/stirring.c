#include "stream/objects/stirring.h"

/* A frame is compared with one that is older by this many seconds, or up to twice as many: long
 * enough for a slow thing to show, and too short for a single jump to pass for motion. */
static const float MOMENT = 0.099f;

static const float FAINT = 20;       /* levels, over the three channels */
static const float STIRRING = 0.05f; /* share of a blob's cells that have to have changed */
/* A cell has changed if it did so by a third of its difference from the background, and by this
 * many times the picture's noise. */
static const float NOISES = 3;

/* A glow is this many steps of the grid's reach thick, and brighter in this share of its cells. An
 * edge is a bend in the luma that the light does not explain, of this share of the mean difference
 * and so many times the noise. A thing has two in each row; a glow has fewer than this many. */
static const float GLOW_THICKNESS = 6;
static const float BRIGHTER = 0.95f;
static const float EDGE = 0.35f;
static const float EDGE_NOISES = 4.5f;
static const float FEW_EDGES = 0.25f;

void sdr_recent_init(Recent *recent, const Grid *grid, Arena *arena)
{
    *recent = (Recent){grid_plane(grid, arena), grid_plane(grid, arena), -1};
}

void sdr_recent_clear(Recent *recent)
{
    recent->age = -1;
}

void sdr_recent_add(Recent *recent, const Plane *luma, float seconds)
{
    if (recent->age < 0)
        sdr_plane_copy(&recent->newer, luma);
    else if ((recent->age += seconds) < MOMENT)
        return;
    *recent = (Recent){recent->newer, recent->older, 0};
    sdr_plane_copy(&recent->newer, luma);
}

static float bend(const uint8_t *at, ptrdiff_t step)
{
    return (float)(at[step] - 2 * at[0] + at[-step]);
}

static bool is_edge(const uint8_t *frame, const uint8_t *background, ptrdiff_t step, float least)
{
    enum { BLACK = 12 }; /* levels: light scales what is above this */
    const float gain = (float)(frame[0] - BLACK) / (float)imax(background[0] - BLACK, 4);
    const float slope = gain * (float)abs(background[step] - background[-step]);
    const float lit = gain * bend(background, step);
    return fabsf(bend(frame, step) - lit) > least + (fabsf(lit) + slope) / 2;
}

static bool has_edges(const Fitted *in, const Blob *blob, int dx, int dy, float mean)
{
    const Plane *frame = &in->frame->cells[0];
    const int step = 2 * in->grid->reach;
    int edges = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        const int y = iclamp(run->y - dy, step, frame->height - 1 - step);
        const uint8_t *luma = plane_row(frame, y), *back = plane_row(&in->background->cells[0], y);
        const float *noise = field_row(in->model, FIELD_TEXTURE_NOISE, y);
        for (int x = imax(run->start - dx, step); x < imin(run->end - dx, frame->width - step);
             x++) {
            const float least = clampf(EDGE_NOISES * sqrtf(noise[x]), EDGE * mean, mean);
            edges += is_edge(luma + x, back + x, step, least) ||
                     is_edge(luma + x, back + x, step * frame->stride, least);
        }
        if ((float)edges > FEW_EDGES * (float)(step * (blob->bottom - blob->top)))
            return true;
    }
    return false;
}

Stirring sdr_stirring_of(const Recent *recent, const Fitted *in, const Warp *warp, const Blob *blob)
{
    const Plane *frame = &in->frame->cells[0];
    const Point off = displacement(warp, frame, centre_of(rect_of(blob)));
    const int dx = (int)lrintf(off.x), dy = (int)lrintf(off.y);
    const int noise = (int)(NOISES * in->misfit.noise);
    int cells = 0, changed = 0, brighter = 0, sum = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        const uint8_t *difference = nearest_row(&in->background->difference, run->y - dy);
        const uint8_t *luma = nearest_row(frame, run->y - dy);
        const uint8_t *before = nearest_row(&recent->older, run->y - dy);
        const uint8_t *back = nearest_row(&in->background->cells[0], run->y - dy);
        for (int x = imax(run->start - dx, 0); x < imin(run->end - dx, frame->width); x++) {
            const int change = abs(luma[x] - before[x]);
            changed += (3 * change > difference[x]) & (change > noise);
            brighter += luma[x] > back[x];
            sum += difference[x];
        }
        cells += run->end - run->start;
    }
    const float mean = (float)sum / (float)cells;
    const bool glow = (float)brighter > BRIGHTER * (float)cells &&
                      thickness_of(blob) > GLOW_THICKNESS * (float)in->grid->reach &&
                      !has_edges(in, blob, dx, dy, mean);
    return (Stirring){(float)changed > STIRRING * (float)cells, mean < FAINT, glow,
                      2 * brighter < cells};
}
