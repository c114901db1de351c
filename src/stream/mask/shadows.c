#include "stream/mask/shadows.h"

#include <math.h>

/* The shares of the light that a shadow may leave, above the level BLACK. */
static const float DEEPEST = 0.28f;
static const float FAINTEST = 0.95f;
static const float BLACK = 8;
static const float TINT_STEP = 4; /* levels of chroma to a bin */
/* The share of the texture that has to survive, along either axis: long shadows drown the other
 * in their own edges. Compression keeps it below 1 in real shadows; in objects it is near 0. */
static const float SURVIVAL = 0.6f;
static const float PRIOR = 20;  /* textured cells' worth of belief that a shade is no shadow */
static const float MEMORY = 10; /* seconds */
static const float FAINT_GRADIENT = 4; /* levels; fainter texture has little weight */
static const float NEW_EDGE = 10;      /* levels of gradient that a shadow's inside may add */

static const float REPEATED = 0.5f; /* seconds of stillness after which a cell tells nothing new */
static const float CROWD = 0.4f;    /* share of its neighbours that are shadow, for a real one */
static const float SHADOW_EVIDENCE = -0.6f; /* tolerances */
static const float LASTING = 2; /* seconds of stillness after which a shadow is learned as light */

/* The bin of a cell's attenuation and tint, or -1 if no shadow looks like that. */
static int shade_of(const CellRow *row, int x, float *ratio)
{
    *ratio = ((float)row->frame[0][x] - BLACK) / maxf((float)row->background[0][x] - BLACK, 1);
    if (*ratio < DEEPEST || *ratio > FAINTEST)
        return -1;
    int shade = (int)(*ratio * ATTENUATIONS);
    for (int c = 1; c < CHANNELS; c++) {
        const float tint =
            (float)(row->frame[c][x] - NEUTRAL) - *ratio * (float)(row->background[c][x] - NEUTRAL);
        const float bin = tint * (1 / TINT_STEP) + TINTS / 2.0f;
        if (bin < 0 || bin >= TINTS)
            return -1;
        shade = shade * TINTS + (int)bin;
    }
    return shade;
}

/* Learns from one cell, and tells whether it has a shadow's colour and no edge of its own. */
static bool observe(Shades *shades, const bool *is_shadow, const CellRow *row, int x, int shade,
                    float ratio, float weight)
{
    const uint8_t *frame = row->frame[0] + x, *back = row->background[0] + x;
    const float fx = (float)(frame[1] - frame[-1]),
                fy = (float)(frame[row->below] - frame[row->above]);
    const float bx = ratio * (float)(back[1] - back[-1]);
    const float by = ratio * (float)(back[row->below] - back[row->above]);
    const float seen = fx * fx + fy * fy, expected = bx * bx + by * by, shared = fx * bx + fy * by;
    const float share = weight / (seen + expected + FAINT_GRADIENT * FAINT_GRADIENT);
    shades->found[2 * shade] += share * fx * bx;
    shades->found[2 * shade + 1] += share * fy * by;
    shades->expected[2 * shade] += share * bx * bx;
    shades->expected[2 * shade + 1] += share * by * by;
    return is_shadow[shade] && seen - 2 * shared + expected < NEW_EDGE * NEW_EDGE + expected / 4;
}

void sdr_age_shades(Shades *shades, float seconds)
{
    const float kept = maxf(1 - seconds / MEMORY, 0.9f);
    for (int i = 0; i < 2 * SHADES; i++) {
        const float keep = shades->expected[i] > 1e-6f ? kept : 0; /* no denormals */
        shades->found[i] *= keep;
        shades->expected[i] *= keep;
    }
}

/* Marks the dimmed cells with evidence, and among them the cores of shadows. */
static int mark_candidates(Plane *dimmed, Plane *cores, Shades *shades, const Fitted *in,
                           const Plane *score, float seconds)
{
    const Grid *grid = in->grid;
    static const float NOMINAL_FRAME = 0.04f; /* seconds that a cell's weight of 1 stands for */
    const float weight = minf(seconds / NOMINAL_FRAME, 6) / (float)(grid->reach * grid->reach);
    bool is_shadow[SHADES], any = false;
    for (int i = 0; i < SHADES; i++) {
        const float *found = shades->found + 2 * i, *expected = shades->expected + 2 * i;
        is_shadow[i] = (found[0] > SURVIVAL * (expected[0] + PRIOR)) |
                       (found[1] > SURVIVAL * (expected[1] + PRIOR));
        any |= is_shadow[i];
    }
    if (!any && weight == 0)
        return 0;

    int count = 0;
    sdr_plane_clear_rows(cores);
    for (int y = 0; y < grid->height; y++) {
        const CellRow row = cell_row(in, y);
        uint8_t *dim = plane_row_out(dimmed, y), *core = plane_row_out(cores, y);
        const float *still = fitted_field(in, FIELD_STILL, y);
        grid->dsp.threshold(dim, plane_row(score, y), NEUTRAL, grid->width);
        for (Run run = {0}; sdr_next_run(&run, dim, grid->width, 255);)
            for (int x = run.start; x < run.end; x++) {
                float ratio;
                const int shade = shade_of(&row, x, &ratio);
                if (shade < 0) {
                    dim[x] = 0;
                } else if ((weight > 0 || is_shadow[shade]) &&
                           observe(shades, is_shadow, &row, x, shade, ratio,
                                   still[x] > REPEATED ? 0 : weight)) {
                    core[x] = 255;
                    count++;
                }
            }
    }
    return count;
}

typedef struct Spreading {
    Plane *shadows, *score, *crowded;
    const Plane *dimmed, *cores;
    const Fitted *in;
} Spreading;

static void crowd_row(const Grid *grid, const void *arg, int y)
{
    const Spreading *s = arg;
    uint8_t *row = plane_row_out(s->crowded, y);
    sdr_filter_row(grid->dsp.blur, row, s->cores, grid->reach, y);
    grid->dsp.threshold(row, row, (int)(255 * CROWD), grid->width);
    grid->dsp.intersect(row, row, plane_row(s->cores, y), 0, grid->width);
}

/* A core's shadow reaches over the dimmed cells around it: its penumbra. */
static void spread_row(const Grid *grid, const void *arg, int y)
{
    const Spreading *s = arg;
    uint8_t *shadow = plane_row_out(s->shadows, y), *score = plane_row_out(s->score, y);
    sdr_filter_row(grid->dsp.dilate, shadow, s->crowded, 2 * grid->reach, y);
    grid->dsp.intersect(shadow, shadow, plane_row(s->dimmed, y), 0, grid->width);

    const float *still = fitted_field(s->in, FIELD_STILL, y);
    for (Run run = {0}; sdr_next_run(&run, shadow, grid->width, 255);)
        for (int x = run.start; x < run.end; x++) {
            score[x] = (uint8_t)(NEUTRAL + SHADOW_EVIDENCE * CERTAIN);
            shadow[x] = still[x] < LASTING ? 255 : 0;
        }
}

void sdr_find_shadows(Plane *shadows, Evidence *evidence, Shades *shades, const Fitted *in,
                      float seconds, Scratch *scratch)
{
    Plane *dimmed = &scratch->planes[0], *cores = &scratch->planes[1];
    if (!mark_candidates(dimmed, cores, shades, in, &evidence->score, seconds))
        return;
    const Spreading spreading = {shadows, &evidence->score, &scratch->planes[2], dimmed, cores, in};
    sdr_each_row(in->grid, crowd_row, &spreading);
    sdr_each_row(in->grid, spread_row, &spreading);
}
