/* The public calls of glance.h. A glance runs the stages up to the first decision on a mask of its
 * own, and none of the tests that drop blobs: it has to see whatever could grow into an event. */
#include "sunder/glance.h"

#include <math.h>

#include "stream/mask/habits.h"
#include "stream/stream.h"

enum { SMALLEST_CHANGE = 2 }; /* cells */

/* From the latest frame: a change in gain, a share of the picture that is far from the background,
 * and a move of the camera in steps of the grid's reach. The frames between may hold a switch, a
 * flash or a pan. */
static const float SWITCHED = 0.1f;
static const float UPSET = 0.1f;
static const float PANNED = 4;

/* A burned-in clock lies within this share of the height from the top or the bottom, and a tick
 * changes its cells by this many levels. */
static const float RIM = 0.15f;
enum { TICK = 24 };

struct Glancer {
    /* Its own of the products that outlast a frame. */
    Frame frame, aligned;
    Background background;
    Evidence evidence;
    Plane mask;

    Plane before[CHANNELS]; /* the last glance's picture, on the model's grid */
    double time;            /* and its time; NAN before the first */
    bool rested;            /* there was no motion between it and the one before */
    bool slight;            /* it found no more than a habit may be */
    Habits habits;
    SunderGlance answer;
};

static Glancer *glancer_new(Arena *arena, const Grid *grid)
{
    Glancer *glancer = sdr_arena_alloc(arena, 1, sizeof *glancer);
    if (!glancer)
        return NULL;
    glancer->frame = sdr_frame_new(arena, grid->width, grid->height);
    glancer->aligned = sdr_frame_new(arena, grid->width, grid->height);
    glancer->evidence = (Evidence){grid_plane(grid, arena), grid_plane(grid, arena)};
    sdr_background_init(&glancer->background, grid, arena);
    glancer->mask = grid_plane(grid, arena);
    for (int c = 0; c < CHANNELS; c++)
        glancer->before[c] = grid_plane(grid, arena);
    sdr_habits_init(&glancer->habits, grid, arena);
    glancer->time = NAN;
    return arena->failed ? NULL : glancer;
}

/* Finds the frame's foreground. Returns whether the light and the view are as they were. */
static bool look(Products *own, Separator *s, const Frame *frame)
{
    const Alignment alignment = sdr_separator_align(s, frame);
    if (warp_moves(&alignment.warp)) {
        sdr_warp_frame(&s->grid, &own->aligned, frame, &alignment.warp, s->now.background.cells);
        frame = &own->aligned;
    }
    const Coefficients light = s->model.light;
    sdr_first_mask(own, s, frame, &alignment.warp, sdr_visible_share(&s->outliers, &alignment));
    const float switched = fabsf(s->model.light.gain[0] - light.gain[0]);
    s->model.light = light;
    return switched < SWITCHED && alignment.changed < UPSET &&
           sdr_warp_distance(&s->grid, &alignment.warp, &s->camera.warp) <
               PANNED * (float)s->grid.reach;
}

/* Marks the cells that are foreground now, or were in the latest result, and are not as they were
 * at the last glance. A thing that stands still differs from the background, but not from itself.
 */
static void mark_changes(Plane *changes, const Products *own, const Sunder *sunder)
{
    const Glancer *glancer = sunder->glancer;
    const Dsp *dsp = &sunder->separator.grid.dsp;
    for (int y = 0; y < changes->height; y++) {
        uint8_t *row = plane_row_out(changes, y);
        dsp->threshold(row, plane_row(&own->mask.cells, y), 0, changes->width);
        dsp->unite(row, plane_row(&sunder->separator.now.mask.cells, y), changes->width);
        if (sunder->canvas.ignoring)
            dsp->intersect(row, row, plane_row(&sunder->canvas.ignored_cells, y), 255,
                           changes->width);
        const uint8_t *margin = plane_row(&own->evidence.margin, y);
        const uint8_t *difference = plane_row(&own->background.difference, y);
        for (Run run = {0}; sdr_next_run(&run, row, changes->width, 255);)
            for (int x = run.start; x < run.end; x++) {
                int change = 0;
                for (int c = 0; c < CHANNELS; c++)
                    change += abs(plane_row(&own->fitted.frame->cells[c], y)[x] -
                                  plane_row(&glancer->before[c], y)[x]);
                row[x] = 2 * change > imax(margin[x], difference[x]) ? 255 : 0;
            }
    }
}

/* The model soon takes a clock's seconds for noise, so they are seldom foreground. But they show
 * where its slower digits will change, and by how much. */
static void note_ticks(Glancer *glancer, const Grid *grid, const Plane *luma, Scratch *scratch)
{
    Plane *strokes = &scratch->planes[0], *digits = &scratch->planes[1];
    const int rim = (int)(RIM * (float)grid->height);
    sdr_plane_fill(strokes, 0);
    for (int i = 0; i < 2 * rim; i++) {
        const int y = i < rim ? i : grid->height - 2 * rim + i;
        const uint8_t *now = plane_row(luma, y), *before = plane_row(&glancer->before[0], y);
        for (int x = 0; x < grid->width; x++)
            plane_row_out(strokes, y)[x] = abs(now[x] - before[x]) > TICK ? 255 : 0;
    }
    sdr_filter(grid, grid->dsp.dilate, digits, strokes, 1);
    sdr_label(&scratch->blobs, digits, 255);
    for (int i = 0; i < scratch->blobs.count; i++)
        sdr_habits_note(&glancer->habits, &scratch->blobs.list[i]);
}

/* The cells of the changes that are no habit. A change is idle if there is no motion from the
 * glance before it to the glance after. */
static int weigh_changes(Sunder *sunder, const Products *own, double time)
{
    Glancer *glancer = sunder->glancer;
    Scratch *scratch = &sunder->separator.scratch;
    mark_changes(&scratch->planes[0], own, sunder);
    sdr_label(&scratch->blobs, &scratch->planes[0], 255);
    sdr_habits_settle(&glancer->habits, glancer->rested && !sunder->moved,
                      fmax(time - glancer->time, 0));
    int area = 0;
    for (const Blob *blob = scratch->blobs.list; blob < scratch->blobs.list + scratch->blobs.count;
         blob++) {
        if (blob->area < SMALLEST_CHANGE)
            continue;
        area += sdr_is_habitual(&glancer->habits, blob) ? 0 : blob->area;
        sdr_habits_note(&glancer->habits, blob);
    }
    note_ticks(glancer, &sunder->separator.grid, &own->fitted.frame->cells[0], scratch);
    return area;
}

/* Whether the latest result leaves nothing to follow. */
static bool is_at_rest(Sunder *sunder)
{
    const SunderTracks *tracks;
    return sunder->input.kind == FRAME_NORMAL && !sunder->result.box.width &&
           (sunder_current_tracks(sunder, &tracks) < 0 || !tracks->count);
}

static void remember(Glancer *glancer, const Frame *frame)
{
    for (int c = 0; c < CHANNELS; c++)
        sdr_plane_copy(&glancer->before[c], &frame->cells[c]);
}

static void judge(Sunder *sunder, const SunderPicture *picture, double time)
{
    Separator *s = &sunder->separator;
    Glancer *glancer = sunder->glancer;
    sdr_stopwatch_start(&s->watch);
    sdr_take_picture(&glancer->frame, &sunder->canvas, &s->grid, picture);
    sdr_lap(&s->watch, STEP_INPUT);

    if (isnan(glancer->time))
        remember(glancer, s->now.fitted.frame);
    Products own = s->now;
    own.aligned = glancer->aligned;
    own.evidence = glancer->evidence;
    own.background = glancer->background;
    own.fitted.background = &own.background;
    own.mask.cells = glancer->mask;
    const bool steady = look(&own, s, &glancer->frame);
    const int cells = weigh_changes(sunder, &own, time);
    const int64_t side = 2 * sunder->canvas.scale;
    glancer->answer = (SunderGlance){steady && !cells && is_at_rest(sunder), side * side * cells};

    remember(glancer, own.fitted.frame);
    glancer->time = time;
    glancer->slight = steady && (float)cells <= glancer->habits.most;
    glancer->rested = !sunder->moved;
    sunder->moved = false;
    sdr_lap(&s->watch, STEP_MASK);
}

SunderStatus sunder_glance(Sunder *sunder, const SunderPicture *picture, double time,
                           const SunderGlance **glance)
{
    Separator *s = &sunder->separator;
    *glance = NULL;
    if (!valid_picture(picture) || !isfinite(time) || sunder->due ||
        (sunder->timed && time < sunder->last_time))
        return SUNDER_ERR_ARGUMENT;
    if (!sunder->glancer && !(sunder->glancer = glancer_new(&sunder->arena, &s->grid)))
        return SUNDER_ERR_MEMORY;
    Glancer *glancer = sunder->glancer;
    *glance = &glancer->answer;
    if (!s->started || !sunder->timed)
        glancer->answer = (SunderGlance){0};
    else if (time == glancer->time)
        glancer->answer.calm = glancer->slight && is_at_rest(sunder);
    else
        judge(sunder, picture, time);
    return SUNDER_OK;
}

SunderStatus sunder_skip(Sunder *sunder, int64_t frames)
{
    if (frames < 0 || frames > INT64_MAX / 2 - sunder->frames || sunder->due || !sunder->frames)
        return SUNDER_ERR_ARGUMENT;
    sunder->frames += frames;
    /* A survey would cost more than a calm stretch does, and find nothing to correct. */
    sunder->recording.next_frame += frames;
    if (frames && sunder->glancer)
        sunder->recording.next_time += fmax(sunder->glancer->time - sunder->last_time, 0);
    return SUNDER_OK;
}
