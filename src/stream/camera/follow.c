#include "stream/camera/follow.h"

#include <math.h>
#include <string.h>

#include "stream/model/update.h"

/* Seconds over which the drift is averaged. Cameras shake sideways far more than they do in zoom.
 */
static const float SHIFT_TIME = 1.3f;
static const float LINEAR_TIME = 0.2f;
/* The drift that moves the model, in steps of the scene's reach. */
static const float FAR_SHIFT = 4;
static const float FAR_LINEAR = 1.5f;
/* The share of the picture's width by which a single frame may be off. */
static const float FAR_JUMP = 0.1f;
/* A resampled model counts as seen for this many seconds, so fresh frames soon sharpen it. */
static const float RESAMPLED_AGE = 0.25f;

void sdr_anchor_init(Anchor *anchor, const Scene *scene, Arena *arena)
{
    anchor->copy =
        sdr_arena_alloc(arena, (size_t)scene->width * (size_t)scene->height, 4 * sizeof(float));
}

static float linear_distance(const Scene *scene, Warp warp)
{
    warp.shift[0] = warp.shift[1] = 0;
    return sdr_warp_distance(scene, &warp, NULL);
}

bool sdr_anchor_adrift(Anchor *anchor, const Scene *scene, const Warp *warp, float seconds)
{
    const Warp slow = sdr_warp_mix(&anchor->drift, warp, seconds / (seconds + SHIFT_TIME));
    anchor->drift = sdr_warp_mix(&anchor->drift, warp, seconds / (seconds + LINEAR_TIME));
    memcpy(anchor->drift.shift, slow.shift, sizeof slow.shift);
    if (sdr_warp_distance(scene, &anchor->drift, NULL) < 1e-3f)
        anchor->drift = (Warp){0};

    const float reach = (float)scene->reach;
    return sdr_warp_distance(scene, &anchor->drift, NULL) > FAR_SHIFT * reach ||
           linear_distance(scene, anchor->drift) > FAR_LINEAR * reach ||
           sdr_warp_distance(scene, warp, NULL) > FAR_JUMP * (float)scene->width;
}

/* Row y of a copy, packed in the shape of `plane`, as seen through the warp. */
static void resample(float *out, const float *copy, const Plane *plane, float density,
                     const Warp *warp, int y)
{
    const int width = plane->width, height = plane->height;
    const Point first = warp_point(warp, plane, density, (Point){0, (float)y});
    for (int x = 0; x < width; x++) {
        const float u =
            clampf(first.x + (float)x * (1 + warp->linear[0][0]), 0, (float)(width - 1));
        const float v = clampf(first.y + (float)x * warp->linear[1][0], 0, (float)(height - 1));
        const int i = imin((int)u, width - 2), j = imin((int)v, height - 2);
        const float *top = copy + (ptrdiff_t)j * width + i, *bottom = top + width;
        const float above = top[0] + (u - (float)i) * (top[1] - top[0]);
        const float below = bottom[0] + (u - (float)i) * (bottom[1] - bottom[0]);
        out[x] = above + (v - (float)j) * (below - above);
    }
}

static void move_field(float *copy, const Scene *scene, int field, const Warp *back)
{
    for (int y = 0; y < scene->height; y++)
        memcpy(copy + (ptrdiff_t)y * scene->width, field_row(scene, field, y),
               (size_t)scene->width * sizeof *copy);
    for (int y = 0; y < scene->height; y++)
        resample(field_row(scene, field, y), copy, &scene->mask, 1, back, y);
}

static void move_detail(float *copy, const Scene *scene, const Warp *back)
{
    const Plane *luma = &scene->frame->luma;
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++)
            copy[(ptrdiff_t)y * luma->width + x] = detail_row(scene, y)[x];
    for (int y = 0; y < luma->height; y++) {
        float row[SUNDER_MAX_SIDE];
        resample(row, copy, luma, 2, back, y);
        for (int x = 0; x < luma->width; x++)
            detail_row(scene, y)[x] = (int16_t)row[x];
    }
}

/* Where the warp has nothing to show, the plane takes `outside`, or else its own edge. */
static void move_plane(const Scene *scene, const Plane *plane, const Warp *back,
                       const Plane *outside)
{
    sdr_plane_copy(&scene->scratch[0], plane);
    for (int y = 0; y < scene->height; y++)
        sdr_warp_row(scene, plane_row(plane, y), &scene->scratch[0], back, y,
                     outside ? plane_row(outside, y) : NULL);
}

void sdr_anchor_move(Anchor *anchor, Scene *scene, Warp *warp, const Plane *previous)
{
    /* A pan moves the model by whole cells, which loses nothing. */
    const bool pan = linear_distance(scene, *warp) < FAR_LINEAR * (float)scene->reach / 2;
    const Warp move =
        pan ? (Warp){.shift = {roundf(warp->shift[0]), roundf(warp->shift[1])}} : *warp;
    const Warp back = sdr_warp_inverse(&move);

    /* With the frame's light moved into the mean, new ground can be taken as it appears. */
    for (int y = 0; y < scene->height; y++)
        for (int c = 0; c < CHANNELS; c++)
            for (int x = 0; x < scene->width; x++)
                field_row(scene, FIELD_MEAN + c, y)[x] = plane_row(&scene->background[c], y)[x];
    scene->light = (Light){0};

    for (int field = 0; field < field_count(scene->rank); field++)
        move_field(anchor->copy, scene, field, &back);
    move_detail(anchor->copy, scene, &back);
    for (int c = 0; c < CHANNELS; c++)
        move_plane(scene, &scene->background[c], &back, &scene->frame->cells[c]);
    move_plane(scene, previous, &back, &scene->frame->cells[0]);
    move_plane(scene, &scene->hidden, &back, NULL);
    sdr_plane_fill(&scene->settled, 0);

    const Plane *fresh = &scene->scratch[0];
    sdr_plane_fill(fresh, 0);
    sdr_mark_unseen(scene, fresh, &back, 255, true);
    for (int y = 0; y < scene->height; y++) {
        float *seen = field_row(scene, FIELD_SEEN, y);
        for (int x = 0; x < scene->width; x++) {
            if (plane_row(fresh, y)[x])
                sdr_reset_cell(scene, x, y);
            else if (!pan && !plane_row(&scene->hidden, y)[x])
                seen[x] = minf(seen[x], RESAMPLED_AGE);
        }
    }

    for (int i = 0; i < 2; i++)
        warp->shift[i] -= move.shift[i];
    if (!pan)
        *warp = (Warp){0};
    anchor->drift = *warp;
}
