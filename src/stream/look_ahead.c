#include "stream/look_ahead.h"

#include <math.h>

/* Frames are first kept this many times closer than a full span needs, and thinned as the window
 * fills, so that a short recording fills it too. */
enum { HEAD_START = 4 };
/* The opening ends where the view has moved by this share of its width, or zoomed by this share. */
static const float MOVED_AWAY = 0.1f;
static const float ZOOMED = 0.02f;

/* Seconds that each frame of a rehearsal counts for, and the rounds of it. */
static const float REHEARSAL_STEP = 0.25f;
enum { REHEARSALS = 2 };

bool sdr_opening_wants(Opening *opening, const Separator *s, double time)
{
    if (!opening->begun)
        return true;
    if (time - opening->start >= OPENING_SPAN && 2 * s->window.count >= s->window.size)
        opening->over = true;
    return !opening->over && time >= opening->next;
}

void sdr_opening_add(Opening *opening, Separator *s, const Frame *frame, double time)
{
    Scene *scene = &s->scene;
    if (!opening->begun) {
        *opening = (Opening){.begun = true,
                             .start = time,
                             .interval = (double)OPENING_SPAN / s->window.size / HEAD_START};
        sdr_separator_reset(s, frame);
        sdr_window_clear(&s->window);
    }

    const Sighting sighting = sdr_separator_sight(s, frame);
    const Warp *warp = &sighting.warp;
    const float distance = sdr_warp_distance(scene, warp, NULL);
    const bool strange = sdr_is_foreign(&s->outliers, &sighting) ||
                         distance > MOVED_AWAY * (float)scene->width ||
                         fabsf(warp->linear[0][0] + warp->linear[1][1]) > 2 * ZOOMED;
    opening->strangers = strange ? opening->strangers + 1 : 0;
    opening->over = opening->strangers > 2;
    if (!strange) {
        s->warp = *warp;
        if (distance > 0)
            sdr_warp_frame(scene, &s->aligned, frame, warp);
        if (s->window.count == s->window.size) {
            sdr_window_thin(&s->window);
            opening->interval *= 2;
        }
        sdr_window_add(&s->window, distance > 0 ? &s->aligned : frame, WITH_PIXELS);
    }
    opening->next = opening->start +
                    opening->interval * (floor((time - opening->start) / opening->interval) + 1);
    lap(&s->watch, STEP_WINDOW);
}

/* The window's majority may be somebody who stood there for most of it. So the separator runs over
 * the window: in a frame without him he is a ghost, and goes at once. That also teaches the noise.
 */
static void rehearse(Separator *s)
{
    Scene *scene = &s->scene;
    scene->rehearsing = true;
    for (int round = 0; round < REHEARSALS; round++)
        for (int t = s->window.count - 1; t >= 0; t--) {
            scene->frame = &s->window.frames[t];
            sdr_separator_separate(s, NULL, REHEARSAL_STEP, true);
        }
    scene->rehearsing = false;
    for (int y = 0; y < scene->height; y++)
        for (int x = 0; x < scene->width; x++)
            field_row(scene, FIELD_COVERED, y)[x] = field_row(scene, FIELD_STILL, y)[x] = 0;
}

void sdr_opening_finish(Opening *opening, Separator *s)
{
    enum { FEWEST_FRAMES = 3 }; /* for a majority */
    Scene *scene = &s->scene;
    Window *window = &s->window;
    *opening = (Opening){.over = true};
    if (window->count < FEWEST_FRAMES) {
        s->started = false;
        return;
    }

    sdr_window_median(window, scene, &s->aligned);
    lap(&s->watch, STEP_WINDOW);
    sdr_separator_reset(s, &s->aligned);
    if (stage_on(scene, STAGE_WINDOW)) {
        sdr_window_solve(window, scene);
        if (window->rank)
            sdr_window_install(window, scene);
        for (int k = 0; k < window->rank; k++)
            sdr_tracker_adopt(&s->tracker, scene, k,
                              (double)window->strength[k] * window->strength[k] / window->count);
        lap(&s->watch, STEP_WINDOW);
    }

    const bool frozen = s->frozen;
    s->frozen = false;
    rehearse(s);
    s->frozen = frozen;
    sdr_separator_resume(s);
    sdr_window_clear(window);
}
