/* Glances at a frame every two seconds, and skipping the frames between. */
#include "sunder/glance.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "check.h"
#include "play.h"
#include "sunder/objects.h"

enum { WIDTH = 192, HEIGHT = 144, FPS = 10, GAP = 2 * FPS, CLOCK_HEIGHT = 8 };

typedef enum Pace { EVERY_FRAME, GLANCING, SKIPPING } Pace;

typedef struct Scan {
    Script *script;
    double end;
    void (*paint)(uint8_t *luma, ptrdiff_t stride, double time); /* over the footage, or NULL */
    bool ignore_clock, track;
    bool no_motion; /* nothing is large enough to count as motion */

    Sunder *sunder;
    Footage footage;
    int sent, events;
    SunderEvent first; /* motion's end */
    uint64_t digest;
    double alarm; /* the time of the first glance after 10 s that was not calm */
} Scan;

static double draw(Scan *scan, int index)
{
    Shot shot = {.time = (double)index / FPS};
    if (scan->script)
        scan->script(&shot);
    footage_draw(&scan->footage, &shot);
    if (scan->paint)
        scan->paint(scan->footage.picture.data[0], scan->footage.picture.stride[0], shot.time);
    return shot.time;
}

static void digest_layers(Scan *scan)
{
    uint8_t mask[WIDTH * HEIGHT], luma[WIDTH * HEIGHT];
    REQUIRE(sunder_render_mask(scan->sunder, mask, WIDTH) == SUNDER_OK);
    REQUIRE(sunder_render_background(scan->sunder, &(SunderPicture){{luma}, {WIDTH}}) == SUNDER_OK);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        scan->digest = (scan->digest ^ (uint64_t)(mask[i] << 8 | luma[i])) * 0x100000001b3U;
}

static void collect_events(Scan *scan)
{
    for (const SunderEvent *event; sunder_next_event(scan->sunder, &event) == SUNDER_OK;)
        if (event->type == SUNDER_EVENT_MOTION_END && !scan->events++)
            scan->first = *event;
}

static void send(Scan *scan, int index)
{
    const SunderResult *result;
    const double time = draw(scan, index);
    REQUIRE(sunder_send(scan->sunder, &scan->footage.picture, time) == SUNDER_OK);
    REQUIRE(sunder_receive(scan->sunder, &result) == SUNDER_OK);
    CHECK(result->index == index);
    collect_events(scan);
    scan->sent++;
}

static bool is_calm(Scan *scan, int index)
{
    const SunderGlance *glance;
    const double time = draw(scan, index);
    REQUIRE(sunder_glance(scan->sunder, &scan->footage.picture, time, &glance) == SUNDER_OK);
    if (!glance->calm && time > 10 && scan->alarm == 0)
        scan->alarm = time;
    return glance->calm;
}

static Scan run(Scan scan, Pace pace)
{
    SunderSettings settings = default_settings();
    settings.min_area = scan.no_motion ? 1 : settings.min_area;
    scan.sunder = open_stream(&settings, WIDTH, HEIGHT);
    scan.footage = footage_open(WIDTH, HEIGHT);
    uint8_t ignored[WIDTH * HEIGHT] = {0};
    memset(ignored, 1, (size_t)2 * CLOCK_HEIGHT * WIDTH);
    sunder_set_ignore(scan.sunder, scan.ignore_clock ? ignored : NULL, WIDTH);
    REQUIRE(!scan.track || sunder_track(scan.sunder, 0) == SUNDER_OK);
    send(&scan, 0);
    bool idle = false;
    for (int key = GAP; key <= scan.end * FPS; key += GAP) {
        const bool glanced = idle;
        idle = idle && is_calm(&scan, key);
        REQUIRE(sunder_skip(scan.sunder, idle ? GAP - 1 : 0) == SUNDER_OK);
        for (int index = key - GAP + 1; index < key && !idle; index++)
            send(&scan, index);
        if (!glanced && pace != EVERY_FRAME)
            idle = is_calm(&scan, key) && pace == SKIPPING;
        digest_layers(&scan);
        send(&scan, key);
    }
    sunder_flush(scan.sunder);
    collect_events(&scan);
    sunder_close(&scan.sunder);
    footage_close(&scan.footage);
    return scan;
}

static double visit_start;

static void visit(Shot *shot)
{
    shot->figure = shot->time >= visit_start;
    shot->figure_x = (float)(0.5 * (shot->time - visit_start) - 0.2);
}

static void a_visit_at_any_moment_has_the_times_of_a_full_scan(void)
{
    Random random = {15};
    for (int i = 0; i < 3; i++) {
        visit_start = 10 + 2 * random_uniform(&random);
        const Scan full = run((Scan){visit, .end = 24}, EVERY_FRAME);
        const Scan quick = run((Scan){visit, .end = 24}, SKIPPING);
        CHECKF(full.events == 1 && quick.events == 1 &&
                   fabs(full.first.start - quick.first.start) < 0.15 &&
                   fabs(full.first.end - quick.first.end) < 0.15,
               "%.1f to %.1f, not %.1f to %.1f", quick.first.start, quick.first.end,
               full.first.start, full.first.end);
        CHECKF(2 * quick.sent < full.sent + 2 * GAP, "%d frames sent", quick.sent);
    }
}

static void shaken_visit(Shot *shot)
{
    walk(shot, 3);
    shot->pan_x = 0.01f * sinf(9 * (float)shot->time);
    shot->dim = 0.03f * (float)shot->time;
}

static void a_glance_changes_no_layer(void)
{
    const Scan scan = {shaken_visit, .end = 8};
    CHECK(run(scan, GLANCING).digest == run(scan, EVERY_FRAME).digest);
}

static void dusk(Shot *shot)
{
    shot->dim = 0.005f * (float)shot->time;
}

static void the_model_follows_the_light_from_key_frames(void)
{
    const Scan scan = run((Scan){dusk, .end = 140}, SKIPPING);
    CHECKF(!scan.events && scan.sent < 200, "%d events, %d frames sent", scan.events, scan.sent);
}

static void fill(uint8_t *luma, ptrdiff_t stride, SunderBox box, int level)
{
    for (int y = box.y; y < box.y + box.height; y++)
        memset(luma + y * stride + box.x, level, (size_t)box.width);
}

/* Each digit is a pattern of four bars. */
static void show_clock(uint8_t *luma, ptrdiff_t stride, double time)
{
    for (int place = 0, rest = (int)time; place < 2; place++, rest /= 10)
        for (int bar = 0; bar < 4; bar++)
            fill(luma, stride, (SunderBox){20 - 6 * place, 2 + 2 * bar, 4, 2},
                 rest % 10 >> bar & 1 ? 255 : 0);
}

static void a_clock_becomes_a_habit(void)
{
    const Scan early = run((Scan){.paint = show_clock, .end = 30, .no_motion = true}, SKIPPING);
    const Scan late = run((Scan){.paint = show_clock, .end = 90, .no_motion = true}, SKIPPING);
    CHECKF(late.sent - early.sent <= 30 + 2 * GAP, "%d, then %d sent", early.sent, late.sent);
    CHECK(run((Scan){.paint = show_clock, .end = 14, .ignore_clock = true}, SKIPPING).alarm == 0);
}

static void show_speck(uint8_t *luma, ptrdiff_t stride, double time)
{
    if (time > 11)
        fill(luma, stride, (SunderBox){100, 100, 4, 4}, 255);
}

static void a_speck_is_a_change(void)
{
    CHECK(run((Scan){.paint = show_speck, .end = 14}, SKIPPING).alarm == 12);
}

/* The third digit turns only once. */
static void show_minute_and_speck(uint8_t *luma, ptrdiff_t stride, double time)
{
    show_clock(luma, stride, time);
    fill(luma, stride, (SunderBox){6, 2, 4, 8}, time < 41 ? 0 : 255);
    show_speck(luma, stride, time - 40);
}

static void a_clock_explains_its_slow_digits_and_nothing_else(void)
{
    const Scan scan = {.paint = show_minute_and_speck, .end = 54, .no_motion = true};
    const double alarm = run(scan, SKIPPING).alarm;
    CHECKF(alarm == 52, "at %.0f s", alarm);
}

static void parks(Shot *shot)
{
    shot->figure = true;
    shot->figure_x = (float)(0.5 * fmin(shot->time - 4, 1.5) - 0.2);
}

static void what_stands_still_is_calm_unless_it_is_tracked(void)
{
    const int sent = run((Scan){parks, .end = 30, .no_motion = true}, SKIPPING).sent;
    CHECKF(sent < 200, "%d frames sent", sent);
    CHECK(run((Scan){parks, .end = 20, .track = true}, SKIPPING).sent > 180);
}

static void wrong_calls_are_refused(void)
{
    Scan scan = {.sunder = open_stream(NULL, WIDTH, HEIGHT), footage_open(WIDTH, HEIGHT)};
    const SunderPicture *picture = &scan.footage.picture;
    const SunderGlance *glance;
    CHECK(sunder_skip(scan.sunder, 1) == SUNDER_ERR_ARGUMENT);
    CHECK(!is_calm(&scan, 0));
    send(&scan, 0);
    CHECK(sunder_skip(scan.sunder, -1) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_skip(scan.sunder, INT64_MAX) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_glance(scan.sunder, NULL, 1, &glance) == SUNDER_ERR_ARGUMENT && !glance);
    CHECK(sunder_glance(scan.sunder, picture, -1, &glance) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_glance(scan.sunder, picture, NAN, &glance) == SUNDER_ERR_ARGUMENT);
    sunder_send(scan.sunder, picture, 1);
    CHECK(sunder_glance(scan.sunder, picture, 2, &glance) == SUNDER_ERR_ARGUMENT);
    sunder_close(&scan.sunder);
    footage_close(&scan.footage);
}

int main(void)
{
    RUN(a_visit_at_any_moment_has_the_times_of_a_full_scan);
    RUN(a_glance_changes_no_layer);
    RUN(the_model_follows_the_light_from_key_frames);
    RUN(a_clock_becomes_a_habit);
    RUN(a_speck_is_a_change);
    RUN(a_clock_explains_its_slow_digits_and_nothing_else);
    RUN(what_stands_still_is_calm_unless_it_is_tracked);
    RUN(wrong_calls_are_refused);
    return summary();
}
