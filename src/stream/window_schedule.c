#include "stream/window_schedule.h"

#include <string.h>

/* Seconds between columns: in the window mode, which solves for each; in the hybrid mode; and there
 * while there is no foreground, and while a solve for new light is waiting. */
static const float SOLVED_INTERVAL = 0.3f;
static const float IDLE_INTERVAL = 0.5f;
static const float CALM_INTERVAL = 1.5f;
static const float RELIGHT_INTERVAL = 0.15f;
enum { EAGER_COLUMNS = 4 }; /* the window mode takes every frame until it has these */

/* The window is solved when light that the directions can't explain reaches this many levels, or
 * makes blobs of this share of the picture. It first waits until the new light is in several
 * columns, so that people walking through are outvoted, and afterwards rests. */
static const float STRANGE_LIGHT = 4;
static const float STRANGE_AREA = 0.05f;
static const float MASTERED = 0.5f; /* of either: the online update has caught up by itself */
enum { RELIGHT_WAIT = 5, RELIGHT_REST = 6 };

/* Seconds between corrections, and for which the light must have been steady: under a light that
 * is new, the online model knows better. */
static const float CORRECTION_INTERVAL = 2;
static const float STEADY_LIGHT = 4;
/* A blob lingers if its cells have been covered for this many seconds, and still for half as
 * many. It is also this many thick. */
static const float LINGERING = 1;
static const float THING = 3;

float sdr_strangeness(const Separator *s)
{
    return maxf(share_of(&s->grid, s->now.mask.lit_area) / STRANGE_AREA,
                s->now.local_light.strength / STRANGE_LIGHT);
}

/* It hides widely, since what the mask misses lies beside what it finds. */
static const Column *add_column(Separator *s)
{
    Column *column = sdr_window_add(&s->window, s->now.fitted.frame, s->clock);
    sdr_separator_hide(s, &s->scratch.planes[0]);
    sdr_widen(&s->grid, &column->hidden, &s->scratch.planes[0], MAX_RADIUS);
    s->timers.since_column = 0;
    return column;
}

/* The online update is slow to learn a new light. The window's strongest direction takes the place
 * of the model's weakest. */
static void relight(Separator *s, const Column *column)
{
    int *wait = &s->timers.relight;
    if (*wait < 0) {
        ++*wait;
    } else if (*wait > 0 && !--*wait) {
        *wait = -RELIGHT_REST;
        const Solved solved = sdr_separator_solve(s, column);
        if (s->subspace.rank)
            sdr_lend_direction(&s->model, &solved);
    }
}

static bool mark_lingering(Plane *around, const Separator *s)
{
    const Blobs *blobs = &s->now.mask.blobs;
    const int margin = 2 * s->grid.reach + MAX_RADIUS;
    bool any = false;
    for (const Blob *blob = blobs->list; blob < blobs->list + blobs->count; blob++) {
        if (thickness_of(blob) < THING ||
            mean_clock(&s->model, blob, FIELD_COVERED, 2 * LINGERING) < LINGERING ||
            mean_clock(&s->model, blob, FIELD_STILL, 2 * LINGERING) < LINGERING / 2)
            continue;
        if (!any)
            sdr_plane_fill(around, 0);
        any = true;
        const int left = imax(blob->left - margin, 0),
                  right = imin(blob->right + margin, around->width);
        for (int y = imax(blob->top - margin, 0); y < imin(blob->bottom + margin, around->height);
             y++)
            memset(plane_row_out(around, y) + left, 255, (size_t)(right - left));
    }
    return any;
}

/* Whatever the mask misses of a thing that lingers seeps into the online model within seconds. The
 * window still knows what is behind it, and around. */
static void correct(Separator *s, const Column *column)
{
    Plane *around = &s->scratch.planes[0];
    if (!mark_lingering(around, s))
        return;
    const Solved solved = sdr_separator_solve(s, column);
    sdr_correct_model(&s->model, &solved, around);
    s->timers.since_correction = 0;
}

static void assist_online_model(Separator *s)
{
    WindowTimers *timers = &s->timers;
    const float strange = sdr_strangeness(s);
    if (!timers->relight && strange > 1)
        timers->relight = RELIGHT_WAIT;
    else if (timers->relight > 0 && strange < MASTERED)
        timers->relight = 0;
    if (timers->since_column < (timers->relight > 0         ? RELIGHT_INTERVAL
                                : sdr_may_rest(&s->updater) ? CALM_INTERVAL
                                                            : IDLE_INTERVAL))
        return;

    const Column *column = add_column(s);
    if (timers->since_correction >= CORRECTION_INTERVAL && strange < MASTERED &&
        s->since_relit > STEADY_LIGHT)
        correct(s, column);
    relight(s, column);
}

void sdr_consult_window(Separator *s, float seconds)
{
    s->timers.since_column += seconds;
    s->timers.since_correction += seconds;
    if (s->mode == SUNDER_MODE_HYBRID && stage_on(s->stages, STAGE_WINDOW)) {
        assist_online_model(s);
    } else if (s->mode == SUNDER_MODE_WINDOW &&
               (s->timers.since_column >= SOLVED_INTERVAL || s->window.count < EAGER_COLUMNS)) {
        const Solved solved = sdr_separator_solve(s, add_column(s));
        sdr_install_subspace(&s->model, &solved);
    }
    sdr_lap(&s->watch, STEP_WINDOW);
}
