#include "stream/mask/evidence.h"

/* The tolerances at a unit of 1; see Tolerance and contrast.h. The floors lie just above what
 * compression leaves behind. */
static const float SIGMAS = 3;
static const float LUMA_FLOOR = 8;
static const float CHROMA_FLOOR = 5.5f;
static const float TEXTURE_FLOOR = 25;
static const float BRIGHTER = 0.08f;
static const float DARKER = 0.12f; /* more, because things cast soft shadows */
static const float EDGE = 0.3f;
static const float SLIP = 0.3f;       /* at full shake */
static const float QUIET = 6;         /* at a sensitivity of 1 */
static const float QUIET_CLUTTER = 2; /* times the clutter: it sinks no lower with the unit */
/* At a unit of 0. There the noise is the sensor's alone, which a cell's neighbours outvote. */
static const float FAINT_SIGMAS = 1.5f;
/* At a unit of 1, and of 0: noise takes the larger part of a faint thing's edge. */
static const float CONTRAST = 0.36f;
static const float SOFT_CONTRAST = 0.1f;
/* Leaves and waves wander, and come in gusts, so a cell allows for the noise around it too. */
static const float UNREST = 3.5f;
static const float CALM = 4; /* levels of it that are no unrest */
/* The luma floor rises to this many deviations of the frame's own noise, which meets a noisy
 * keyframe or a jump in gain before any cell has learned it. */
static const float FRAME_SIGMAS = 3;

typedef struct Weighing {
    Evidence *evidence;
    const Fitted *in;
    const Plane *blurred; /* the difference */
    Plane unrest;
    const Tolerance *tolerance;
} Weighing;

static void compare_row(const Grid *grid, const void *arg, int y)
{
    const Weighing *w = arg;
    const CellRow row = cell_row(w->in, y);
    _Alignas(64) uint8_t peak[SUNDER_MAX_SIDE / 2];
    sdr_filter_row(grid->dsp.dilate, peak, w->blurred, 2 * grid->reach, y);
    grid->dsp.compare(&row, w->tolerance, peak, plane_row(&w->unrest, y),
                      plane_row_out(&w->evidence->score, y),
                      plane_row_out(&w->evidence->margin, y));
}

Tolerance sdr_tolerance(const Fitted *in, float sensitivity, float shake, Stages stages)
{
    static const float UNREACHABLE = 1e6f;
    const float u = in->unit;
    return (Tolerance){
        .sigmas = FAINT_SIGMAS + u * (SIGMAS - FAINT_SIGMAS),
        .bound_sigmas = SIGMAS,
        .luma = maxf(u * LUMA_FLOOR, FRAME_SIGMAS * in->misfit.noise),
        .chroma = u * CHROMA_FLOOR,
        .texture = stage_on(stages, STAGE_TEXTURE) ? u * TEXTURE_FLOOR : UNREACHABLE,
        .unrest = stage_on(stages, STAGE_UNREST) ? UNREST : 0,
        .calm = u * CALM,
        /* Where the unit is low, so is the range: most of the brightness is haze or offset. */
        .brighter = u * u * BRIGHTER,
        .darker = u * u * DARKER,
        .edge = EDGE,
        .slip = SLIP * shake,
        .contrast =
            stage_on(stages, STAGE_CONTRAST) ? SOFT_CONTRAST + u * (CONTRAST - SOFT_CONTRAST) : 0,
        .quiet = clampf(QUIET_CLUTTER * in->misfit.clutter, u * QUIET, QUIET) / sensitivity,
        .scale = sensitivity,
    };
}

void sdr_weigh_evidence(Evidence *evidence, const Fitted *in, const Tolerance *tolerance,
                        Scratch *scratch)
{
    const Grid *grid = in->grid;
    Plane *blurred = &scratch->planes[0];
    sdr_filter(grid, grid->dsp.blur, blurred, &in->background->difference, grid->reach);
    sdr_each_row(
        grid, compare_row,
        &(Weighing){evidence, in, blurred, crop_plane(grid, &in->model->unrest), tolerance});
}
