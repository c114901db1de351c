#include "stream/camera/follow.h"

#include <math.h>
#include <string.h>

/* Seconds over which the drift is averaged. Cameras shake sideways far more than they do in zoom.
 */
static const float SHIFT_TIME = 1.3f;
static const float LINEAR_TIME = 0.2f;
/* The drift that moves the model, in steps of the grid's reach. */
static const float FAR_SHIFT = 4;
static const float FAR_LINEAR = 1.5f;
/* The share of the picture's width by which a single frame may be off. */
static const float FAR_JUMP = 0.1f;
/* A resampled model counts as seen for this many seconds, so fresh frames soon sharpen it. */
static const float RESAMPLED_AGE = 0.25f;

/* A slew goes this many widths a second, averaged over so many seconds that shake cancels. */
static const float SLEW = 0.15f;
static const float SPEED_TIME = 0.4f;

static const float CREEP = 0.1f;       /* cells by which a warp is held back: too few to show */
static const float ROVING_TIME = 3;    /* seconds */
static const float SHAKE_TIME = 0.35f; /* seconds for the doubt after a jolt to fade */

void sdr_camera_init(Camera *camera, const Grid *grid, Arena *arena)
{
    camera->copy =
        sdr_arena_alloc(arena, (size_t)grid->width * (size_t)grid->height, 4 * sizeof(float));
}

void sdr_camera_reset(Camera *camera)
{
    *camera = (Camera){.copy = camera->copy};
}

Warp sdr_camera_step(Camera *camera, const Grid *grid, const Warp *warp, float seconds)
{
    const float jolt = sdr_warp_distance(grid, warp, &camera->warp) / (float)grid->reach;
    const float faded = camera->shake * SHAKE_TIME / (SHAKE_TIME + seconds);
    camera->shake = maxf(faded > 1e-3f ? faded : 0, minf(jolt, 1));
    const Warp step = sdr_warp_difference(warp, &camera->warp);
    const float width = (float)grid->width, span = SPEED_TIME + seconds;
    camera->speed = (Point){(SPEED_TIME * camera->speed.x + step.shift[0] / width) / span,
                            (SPEED_TIME * camera->speed.y + step.shift[1] / width) / span};
    if (fabsf(camera->speed.x) + fabsf(camera->speed.y) < 1e-4f)
        camera->speed = (Point){0};
    camera->roving = maxf(camera->roving - seconds, 0);
    camera->warp = *warp;
    return step;
}

float sdr_camera_slew(const Camera *camera)
{
    const float speed = hypotf(camera->speed.x, camera->speed.y);
    return speed > SLEW ? speed : 0;
}

static float linear_distance(const Grid *grid, Warp warp)
{
    warp.shift[0] = warp.shift[1] = 0;
    return sdr_warp_distance(grid, &warp, NULL);
}

bool sdr_camera_adrift(Camera *camera, const Grid *grid, float seconds)
{
    const Warp *warp = &camera->warp;
    const Warp slow = sdr_warp_mix(&camera->drift, warp, seconds / (seconds + SHIFT_TIME));
    camera->drift = sdr_warp_mix(&camera->drift, warp, seconds / (seconds + LINEAR_TIME));
    memcpy(camera->drift.shift, slow.shift, sizeof slow.shift);
    if (sdr_warp_distance(grid, &camera->drift, NULL) < 1e-3f)
        camera->drift = (Warp){0};

    const float reach = (float)grid->reach;
    return sdr_warp_distance(grid, &camera->drift, NULL) > FAR_SHIFT * reach ||
           linear_distance(grid, camera->drift) > FAR_LINEAR * reach ||
           sdr_warp_distance(grid, warp, NULL) > FAR_JUMP * (float)grid->width;
}

void sdr_camera_settle(Camera *camera, const Grid *grid)
{
    const float drift = sdr_warp_distance(grid, &camera->drift, NULL);
    if (!warp_moves(&camera->warp) || drift == 0)
        return;
    const Warp pull = sdr_warp_mix(&(Warp){0}, &camera->drift, minf(CREEP / drift, 1));
    camera->warp = sdr_warp_difference(&camera->warp, &pull);
}

/* Row y of a copy, packed in the shape of `plane`, as seen through the warp. */
static void resample(float *out, const float *copy, const Grid *grid, const Plane *plane,
                     const Warp *warp, int y)
{
    const int width = plane->width, height = plane->height;
    const Course course = sdr_warp_course(grid, plane, warp, y);
    for (int x = 0; x < width; x++) {
        const Point p = course_at(&course, x);
        const float u = clampf(p.x, 0, (float)(width - 1)), v = clampf(p.y, 0, (float)(height - 1));
        const int i = imin((int)u, width - 2), j = imin((int)v, height - 2);
        const float *top = copy + (ptrdiff_t)j * width + i, *bottom = top + width;
        const float above = top[0] + (u - (float)i) * (top[1] - top[0]);
        const float below = bottom[0] + (u - (float)i) * (bottom[1] - bottom[0]);
        out[x] = above + (v - (float)j) * (below - above);
    }
}

static void move_field(Model *model, const Grid *grid, float *copy, int field, const Warp *back)
{
    const Plane *cells = &model->previous; /* for its shape */
    for (int y = 0; y < cells->height; y++)
        memcpy(copy + (ptrdiff_t)y * cells->width, field_row(model, field, y),
               (size_t)cells->width * sizeof *copy);
    for (int y = 0; y < cells->height; y++)
        resample(field_row_out(model, field, y), copy, grid, cells, back, y);
}

static void move_basis(Model *model, const Grid *grid, float *copy, int run, const Warp *back)
{
    const Plane *cells = &model->previous; /* for its shape */
    _Alignas(64) FloatRow row;
    for (int y = 0; y < cells->height; y++) {
        read_basis(row, &grid->dsp, model, run, y);
        memcpy(copy + (ptrdiff_t)y * cells->width, row, (size_t)cells->width * sizeof *copy);
    }
    for (int y = 0; y < cells->height; y++) {
        resample(row, copy, grid, cells, back, y);
        write_basis(model, &grid->dsp, row, run, y);
    }
}

static void move_detail(Model *model, const Grid *grid, float *copy, const Plane *luma,
                        const Warp *back)
{
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++)
            copy[(ptrdiff_t)y * luma->width + x] = detail_row(model, y)[x];
    for (int y = 0; y < luma->height; y++) {
        float row[SUNDER_MAX_SIDE];
        resample(row, copy, grid, luma, back, y);
        for (int x = 0; x < luma->width; x++)
            detail_row_out(model, y)[x] = (int16_t)row[x];
    }
}

/* Where the warp has nothing to show, the plane takes `outside`, or else its own edge. */
static void move_plane(Plane *plane, const Grid *grid, const Warp *back, const Plane *outside,
                       Scratch *scratch)
{
    Plane *copy = &scratch->planes[0];
    sdr_plane_copy(copy, plane);
    for (int y = 0; y < grid->height; y++) {
        sdr_warp_row(grid, plane_row_out(plane, y), copy, back, y);
        if (outside)
            sdr_fill_outside(grid, plane_row_out(plane, y), copy, back, y, plane_row(outside, y),
                             0);
    }
}

void sdr_move_model(Model *model, Background *background, Plane *hidden, Camera *camera,
                    const Grid *grid, const Frame *frame, Scratch *scratch)
{
    /* A pan moves the model by whole cells, which loses nothing. */
    Warp *warp = &camera->warp;
    const bool pan = linear_distance(grid, *warp) < FAR_LINEAR * (float)grid->reach / 2;
    const Warp move =
        pan ? (Warp){.shift = {roundf(warp->shift[0]), roundf(warp->shift[1])}} : *warp;
    const Warp back = sdr_warp_inverse(&move);

    /* With the frame's light moved into the mean, new ground can be taken as it appears. */
    for (int y = 0; y < grid->height; y++)
        for (int c = 0; c < CHANNELS; c++)
            for (int x = 0; x < grid->width; x++)
                basis_row_out(model, c, y)[x] =
                    (int16_t)(MEAN_STEPS * plane_row(&background->cells[c], y)[x]);
    model->light = (Coefficients){0};

    for (int run = 0; run < run_count(model->rank); run++)
        move_basis(model, grid, camera->copy, run, &back);
    for (int field = 0; field < FIELDS; field++)
        move_field(model, grid, camera->copy, field, &back);
    move_detail(model, grid, camera->copy, &frame->luma, &back);
    for (int c = 0; c < CHANNELS; c++)
        move_plane(&background->cells[c], grid, &back, &frame->cells[c], scratch);
    move_plane(&model->previous, grid, &back, &frame->cells[0], scratch);
    move_plane(hidden, grid, &back, NULL, scratch);
    sdr_plane_fill(&model->settled, 0);
    for (int c = 0; c < CHANNELS; c++)
        sdr_plane_fill(&model->replaced[c], 0);

    Plane *fresh = &scratch->planes[0];
    sdr_plane_fill(fresh, 0);
    sdr_mark_unseen(grid, fresh, &back, 255, true);
    for (int y = 0; y < grid->height; y++) {
        float *seen = field_row_out(model, FIELD_SEEN, y);
        for (int x = 0; x < grid->width; x++) {
            if (plane_row(fresh, y)[x])
                sdr_reset_cell(model, frame, x, y);
            else if (!pan && !plane_row(hidden, y)[x])
                seen[x] = minf(seen[x], RESAMPLED_AGE);
        }
    }
    model->edits++;

    *warp = pan ? sdr_warp_compose(warp, &back) : (Warp){0};
    camera->drift = *warp;
    camera->roving = ROVING_TIME;
}
