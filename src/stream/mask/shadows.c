#include "stream/mask/shadows.h"

#include <math.h>

#include "stream/image/blobs.h"

/* The shares of the light that a shadow may leave, above the level BLACK. */
static const float DEEPEST = 0.28f;
static const float FAINTEST = 0.95f;
static const float BLACK = 8;
static const float TINT_STEP = 4; /* levels of chroma to a bin */
/* The share of the texture that has to survive, along either axis: long shadows drown the other
 * in their own edges. Compression keeps it below 1 in real shadows; in objects it is near 0. */
static const float SURVIVAL = 0.6f;
static const float DOUBT = 20;  /* textured cells' worth of belief that a shade is no shadow */
static const float MEMORY = 10; /* seconds */
static const float FAINT_GRADIENT = 4; /* levels; fainter texture has little say */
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
static bool study(Shadows *shadows, const bool *is_shadow, const CellRow *row, int x, int shade,
                  float ratio, float say)
{
    const uint8_t *frame = row->frame[0] + x, *back = row->background[0] + x;
    const float fx = (float)(frame[1] - frame[-1]),
                fy = (float)(frame[row->below] - frame[row->above]);
    const float bx = ratio * (float)(back[1] - back[-1]);
    const float by = ratio * (float)(back[row->below] - back[row->above]);
    const float seen = fx * fx + fy * fy, expected = bx * bx + by * by, shared = fx * bx + fy * by;
    const float weight = say / (seen + expected + FAINT_GRADIENT * FAINT_GRADIENT);
    shadows->found[2 * shade] += weight * fx * bx;
    shadows->found[2 * shade + 1] += weight * fy * by;
    shadows->expected[2 * shade] += weight * bx * bx;
    shadows->expected[2 * shade + 1] += weight * by * by;
    return is_shadow[shade] && seen - 2 * shared + expected < NEW_EDGE * NEW_EDGE + expected / 4;
}

/* Marks the dimmed cells with evidence, and among them the cores of shadows. */
static int mark_candidates(Shadows *shadows, const Scene *scene, const Plane *dimmed,
                           const Plane *cores, float seconds)
{
    static const float NOMINAL_FRAME = 0.04f; /* seconds that a cell's say of 1 stands for */
    const float kept = maxf(1 - seconds / MEMORY, 0.9f);
    const float say = minf(seconds / NOMINAL_FRAME, 6) / (float)(scene->reach * scene->reach);
    bool is_shadow[SHADES], any = false;
    for (int i = 0; say > 0 && i < 2 * SHADES; i++) {
        const float keep = shadows->expected[i] > 1e-6f ? kept : 0; /* no denormals */
        shadows->found[i] *= keep;
        shadows->expected[i] *= keep;
    }
    for (int i = 0; i < SHADES; i++) {
        const float *found = shadows->found + 2 * i, *expected = shadows->expected + 2 * i;
        is_shadow[i] = found[0] > SURVIVAL * (expected[0] + DOUBT) ||
                       found[1] > SURVIVAL * (expected[1] + DOUBT);
        any |= is_shadow[i];
    }
    if (!any && say == 0)
        return 0;

    int count = 0;
    sdr_plane_fill(cores, 0);
    for (int y = 0; y < scene->height; y++) {
        const CellRow row = sdr_cell_row(scene, y);
        uint8_t *dim = plane_row(dimmed, y), *core = plane_row(cores, y);
        const float *still = field_row(scene, FIELD_STILL, y);
        scene->dsp.threshold(dim, plane_row(&scene->evidence, y), NEUTRAL, scene->width);
        for (Run run = {0}; sdr_next_run(&run, dim, scene->width, 255);)
            for (int x = run.start; x < run.end; x++) {
                float ratio;
                const int shade = shade_of(&row, x, &ratio);
                if (shade < 0) {
                    dim[x] = 0;
                } else if ((say > 0 || is_shadow[shade]) &&
                           study(shadows, is_shadow, &row, x, shade, ratio,
                                 still[x] > REPEATED ? 0 : say)) {
                    core[x] = 255;
                    count++;
                }
            }
    }
    return count;
}

static void crowd_row(const Scene *scene, const void *cores, int y)
{
    uint8_t *row = plane_row(&scene->scratch[2], y);
    sdr_filter_row(scene, scene->dsp.blur, row, cores, 1, y);
    scene->dsp.threshold(row, row, (int)(255 * CROWD), scene->width);
    scene->dsp.intersect(row, row, plane_row(cores, y), 0, scene->width);
}

/* A core's shadow reaches over the dimmed cells around it: its penumbra. */
static void spread_row(const Scene *scene, const void *dimmed, int y)
{
    uint8_t *shade = plane_row(&scene->shade, y), *evidence = plane_row(&scene->evidence, y);
    sdr_filter_row(scene, scene->dsp.dilate, shade, &scene->scratch[2], 2, y);
    scene->dsp.intersect(shade, shade, plane_row(dimmed, y), 0, scene->width);

    const float *still = field_row(scene, FIELD_STILL, y);
    for (Run run = {0}; sdr_next_run(&run, shade, scene->width, 255);)
        for (int x = run.start; x < run.end; x++) {
            evidence[x] = (uint8_t)(NEUTRAL + SHADOW_EVIDENCE * CERTAIN);
            shade[x] = still[x] < LASTING ? 255 : 0;
        }
}

void sdr_find_shadows(Shadows *shadows, const Scene *scene, float seconds)
{
    const Plane *dimmed = &scene->scratch[0], *cores = &scene->scratch[1];
    if (!mark_candidates(shadows, scene, dimmed, cores, seconds)) {
        sdr_plane_fill(&scene->shade, 0);
        return;
    }
    sdr_each_row(scene, crowd_row, cores);
    sdr_each_row(scene, spread_row, dimmed);
}
