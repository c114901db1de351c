#include "stream/image/grid.h"

enum {
    /* Cells from which things are large enough for filters of twice the reach: about 520x390. */
    LARGE_PICTURE = 50000,
    /* The least work that pays for waking a thread, in cells. */
    BAND = 100000,
};

void sdr_scene_init(Scene *scene, Arena *arena)
{
    const int width = scene->width, height = scene->height;
    scene->reach = width * height >= LARGE_PICTURE ? 2 : 1;

    /* An odd number of cache lines, so that the fields of a cell fall in different cache sets. */
    scene->pitch = (width + 31) / 32 * 32 + 16;
    const size_t entries = (size_t)scene->pitch * (size_t)height;
    scene->fields =
        sdr_arena_alloc(arena, entries, (size_t)field_count(scene->rank) * sizeof(float));
    scene->detail = sdr_arena_alloc(arena, entries, 4 * sizeof(int16_t));

    scene->calm_rows = sdr_arena_alloc(arena, (size_t)height, sizeof(int));

    Plane *const planes[] = {
        &scene->background[0], &scene->background[1], &scene->background[2], &scene->unrest,
        &scene->difference,    &scene->evidence,      &scene->margin,        &scene->mask,
        &scene->hidden,        &scene->shade,         &scene->absorb,        &scene->settled,
        &scene->scratch[0],    &scene->scratch[1],    &scene->scratch[2],
    };
    for (size_t i = 0; i < sizeof planes / sizeof(Plane *); i++)
        *planes[i] = sdr_plane_new(arena, width, height);
}

CellRow sdr_cell_row(const Scene *scene, int y)
{
    const ptrdiff_t stride = scene->mask.stride;
    CellRow row = {
        .above = y > 0 ? -stride : 0,
        .below = y < scene->height - 1 ? stride : 0,
        .model = field_row(scene, 0, y),
        .pitch = scene->pitch,
        .rank = scene->rank,
        .n = scene->width,
        .next = y < scene->height - 1 ? field_count(scene->rank) * scene->pitch : 0,
    };
    for (int c = 0; c < CHANNELS; c++) {
        row.frame[c] = plane_row(&scene->frame->cells[c], y);
        row.background[c] = plane_row(&scene->background[c], y);
    }
    return row;
}

typedef struct Bands {
    const Scene *scene;
    RowJob *job;
    const void *arg;
    int count;
} Bands;

static void run_band(void *arg, int band, int worker)
{
    (void)worker;
    const Bands *bands = arg;
    const int height = bands->scene->height;
    for (int y = height * band / bands->count; y < height * (band + 1) / bands->count; y++)
        bands->job(bands->scene, bands->arg, y);
}

int sdr_band_count(const Scene *scene)
{
    return iclamp(scene->width * scene->height / BAND, 1, scene->height);
}

void sdr_each_row(const Scene *scene, RowJob *job, const void *arg)
{
    Bands bands = {scene, job, arg, sdr_band_count(scene)};
    sdr_pool_run(scene->pool, bands.count, run_band, &bands);
}

void sdr_filter_row(const Scene *scene, Filter *filter, uint8_t *out, const Plane *in, int steps,
                    int y)
{
    const int radius = steps * scene->reach;
    const uint8_t *rows[2 * MAX_RADIUS + 1];
    for (int i = -radius; i <= radius; i++)
        rows[i + radius] = nearest_row(in, y + i);
    filter(out, rows, radius, scene->width);
}

typedef struct Filtering {
    Filter *filter;
    const Plane *out, *in;
    int steps;
} Filtering;

static void filter_job(const Scene *scene, const void *arg, int y)
{
    const Filtering *f = arg;
    sdr_filter_row(scene, f->filter, plane_row(f->out, y), f->in, f->steps, y);
}

void sdr_filter(const Scene *scene, Filter *filter, const Plane *out, const Plane *in, int steps)
{
    sdr_each_row(scene, filter_job, &(Filtering){filter, out, in, steps});
}
