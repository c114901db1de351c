#include "stream/look_ahead.h"

#include <math.h>

/* Frames are first kept this many times closer than a full span needs, and thinned as the window
 * fills, so that a short recording fills it too. */
enum { HEAD_START = 4 };
/* The opening ends where the view has moved by this share of its width, or zoomed by this share. */
static const float MOVED_AWAY = 0.1f;
static const float ZOOMED = 0.02f;

/* Seconds that each frame of the training counts for, and the rounds of it. */
static const float TRAINING_STEP = 0.25f;
enum { TRAINING_ROUNDS = 2 };

bool sdr_look_ahead_wants(LookAhead *ahead, const Separator *s, double time)
{
    if (!ahead->begun)
        return true;
    if (time - ahead->start >= LOOK_AHEAD_SPAN && 2 * s->window.count >= s->window.size)
        ahead->over = true;
    return !ahead->over && time >= ahead->next;
}

void sdr_look_ahead_add(LookAhead *ahead, Separator *s, const Frame *frame, double time)
{
    if (!ahead->begun) {
        *ahead = (LookAhead){.begun = true,
                             .start = time,
                             .interval = (double)LOOK_AHEAD_SPAN / s->window.size / HEAD_START};
        sdr_separator_reset(s, frame);
        sdr_window_clear(&s->window);
    }

    const Alignment alignment = sdr_separator_align(s, frame);
    const Warp *warp = &alignment.warp;
    const float distance = sdr_warp_distance(&s->grid, warp, NULL);
    const bool strange = sdr_is_foreign(&s->outliers, &alignment) ||
                         distance > MOVED_AWAY * (float)s->grid.width ||
                         fabsf(warp->linear[0][0] + warp->linear[1][1]) > 2 * ZOOMED;
    ahead->misses = strange ? ahead->misses + 1 : 0;
    ahead->over = ahead->misses > 2;
    if (!strange) {
        s->camera.warp = *warp;
        if (warp_moves(warp))
            sdr_warp_frame(&s->grid, &s->now.aligned, frame, warp, s->now.background.cells);
        if (s->window.count == s->window.size) {
            sdr_window_thin(&s->window);
            ahead->interval *= 2;
        }
        sdr_window_add(&s->window, warp_moves(warp) ? &s->now.aligned : frame, WITH_PIXELS);
    }
    ahead->next =
        ahead->start + ahead->interval * (floor((time - ahead->start) / ahead->interval) + 1);
    lap(&s->watch, STEP_WINDOW);
}

/* The window's majority may be somebody who stood there for most of it. So the separator runs over
 * the window: in a frame without him he is a ghost, and goes at once. That also teaches the noise.
 */
static void train(Separator *s)
{
    const Treatment how = {.seconds = TRAINING_STEP, .learn = true, .training = true};
    for (int round = 0; round < TRAINING_ROUNDS; round++)
        for (int t = s->window.count - 1; t >= 0; t--)
            sdr_separate(s, &s->window.frames[t], how);
    for (int y = 0; y < s->grid.height; y++)
        for (int x = 0; x < s->grid.width; x++)
            field_row_out(&s->model, FIELD_COVERED, y)[x] =
                field_row_out(&s->model, FIELD_STILL, y)[x] = 0;
}

void sdr_look_ahead_finish(LookAhead *ahead, Separator *s)
{
    enum { FEWEST_FRAMES = 3 }; /* for a majority */
    Window *window = &s->window;
    *ahead = (LookAhead){.over = true};
    if (window->count < FEWEST_FRAMES) {
        s->started = false;
        return;
    }

    sdr_window_median(&s->now.aligned, &s->grid, window);
    lap(&s->watch, STEP_WINDOW);
    sdr_separator_reset(s, &s->now.aligned);
    if (stage_on(s->stages, STAGE_WINDOW)) {
        sdr_window_solve(window, &s->grid.dsp, s->model.rank);
        if (window->rank)
            sdr_window_install(&s->model, &s->grid, window);
        for (int k = 0; k < window->rank; k++)
            sdr_adopt_direction(&s->model, k,
                                (double)window->strength[k] * window->strength[k] / window->count);
        lap(&s->watch, STEP_WINDOW);
    }

    const bool frozen = s->frozen;
    s->frozen = false;
    train(s);
    s->frozen = frozen;
    sdr_separator_resume(s);
    sdr_window_clear(window);
}
