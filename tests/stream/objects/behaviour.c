/* What raises a motion event, and what does not. */
#include <math.h>
#include <string.h>

#include "../play.h"
#include "base/random.h"
#include "check.h"
#include "sketch.h"

enum { DARK = 25, BRIGHT = 230 };

static bool during(const Sketch *s, double start, double end)
{
    return s->time > start - 1e-6 && s->time < end - 1e-6;
}

static void walk_by(Sketch *s, double start)
{
    if (during(s, start, start + 3))
        draw_thing(s, between(s, start, start + 3, 70, 240), 110, 16, 36, DARK);
}

static void far_walker(Sketch *s)
{
    if (during(s, 3, 7))
        draw_thing(s, between(s, 3, 7, 100, 130), 20, 4, 7, DARK);
}

static void point_of_light(Sketch *s)
{
    if (during(s, 3, 6))
        draw_thing(s, between(s, 3, 6, 50, 140), between(s, 3, 6, 60, 90), 4, 4, BRIGHT);
}

static void mouse(Sketch *s)
{
    if (during(s, 3, 7))
        draw_thing(s, 50 + 20 * s->time + 8 * sin(4 * s->time), 150 + 10 * sin(3 * s->time), 6, 4,
                   DARK);
}

static void quick_car(Sketch *s)
{
    if (during(s, 3, 3.2))
        draw_thing(s, between(s, 3, 3.2, 10, 270), 120, 90, 45, BRIGHT);
}

static void lorry(Sketch *s)
{
    draw_thing(s, between(s, 3, 5, -200, WIDTH + 200), 100, 400, 170, DARK);
}

static void van_waits(Sketch *s)
{
    draw_thing(s, between(s, 3, 5, -50, 120) + between(s, 12, 14, 0, 190), 120, 100, 60, BRIGHT);
}

static void parcel_appears(Sketch *s)
{
    if (during(s, 3, 6))
        draw_thing(s, 120, 120, 30, 30, DARK);
}

static void two_stills(Sketch *s)
{
    if (during(s, 100, 110))
        draw_thing(s, s->time < 105 ? 50 : 200, 110, 16, 36, DARK);
}

static void one_still(Sketch *s)
{
    if (during(s, 100, 105))
        draw_thing(s, 50, 110, 16, 36, DARK);
}

static void time_lapse(Sketch *s)
{
    Random random = {(uint64_t)lrint(100 * s->time)};
    if (during(s, 3, 4))
        draw_thing(s, 20 + 210 * random_uniform(&random), 60 + 90 * random_uniform(&random), 16, 36,
                   DARK);
}

/* Flakes fall at this many pixels a second, or up to twice as fast. */
static void precipitate(Sketch *s, int count, double speed, double wind, int width)
{
    Random random = {7};
    for (int i = 0; i < count; i++) {
        const double pace = speed * (1 + random_uniform(&random));
        const double y = fmod(600 * random_uniform(&random) + pace * s->time, 600) - 20;
        const double x =
            fmod(WIDTH * random_uniform(&random) + wind * s->time + y / 7 + WIDTH, WIDTH);
        draw_line(s, x, y, x + wind / 40, y + pace / 40, 1 + i % width, BRIGHT);
    }
}

static void snow(Sketch *s)
{
    walk_by(s, 6);
    precipitate(s, 50, 180, 20, 3);
}

static void drifting_snow(Sketch *s)
{
    walk_by(s, 6);
    precipitate(s, 50, 30, 40, 4);
}

static void rain(Sketch *s)
{
    walk_by(s, 6);
    precipitate(s, 40, 500, 60, 2);
}

static void draw_digit(Sketch *s, int x, int y, int digit)
{
    static const char *const SEGMENTS[] = {"012345", "12",     "01346", "01236",   "1256",
                                           "02356",  "023456", "012",   "0123456", "012356"};
    static const int ENDS[7][4] = {{0, 0, 1, 0}, {1, 0, 1, 1}, {1, 1, 1, 2}, {0, 2, 1, 2},
                                   {0, 1, 0, 2}, {0, 0, 0, 1}, {0, 1, 1, 1}};
    for (const char *segment = SEGMENTS[digit]; *segment; segment++) {
        const int *e = ENDS[*segment - '0'];
        draw_line(s, x + 6 * e[0], y + 6 * e[1], x + 6 * e[2], y + 6 * e[3], 2, 255);
    }
}

static void draw_number(Sketch *s, int y, int number)
{
    for (int x = 200; x > 140; x -= 11, number /= 10)
        draw_digit(s, x, y, number % 10);
}

static void clock_ticks(Sketch *s)
{
    walk_by(s, 6);
    draw_number(s, 172, 1994 + (int)s->time);
}

static void milliseconds(Sketch *s)
{
    walk_by(s, 6);
    draw_number(s, 6, (int)(s->time * 1037));
}

static void thread(Sketch *s)
{
    walk_by(s, 36);
    draw_line(s, 20, 0, 50 + 14 * sin(2.3 * s->time) * fmax(sin(s->time / 1.5), 0), HEIGHT, 4,
              BRIGHT);
}

static void spider(Sketch *s)
{
    walk_by(s, 36);
    draw_thing(s, 60 + 14 * sin(2 * s->time), 60, 9, 9, BRIGHT);
}

/* As a decoder hides lost data: one row is repeated downwards, until the next key frame. */
static void smear(Sketch *s)
{
    for (int y = 113; during(s, 3, 6) && y < 160; y++)
        memcpy(s->luma[y], s->luma[112], WIDTH);
}

static void focus_hunts(Sketch *s)
{
    blur_sketch(s, (int)(between(s, 3, 4, 0, 4.5) - between(s, 4, 5, 0, 4.5)));
}

static void torch(Sketch *s)
{
    const double at = between(s, 3, 7, -80, WIDTH + 80);
    for (int y = 40; y < 160; y++)
        for (int x = 0; x < WIDTH; x++) {
            const double far = ((x - at) * (x - at) + (y - 100) * (y - 100)) / (28 * 28);
            if (far < 5)
                s->luma[y][x] = (uint8_t)fmin(16 + (s->luma[y][x] - 16) * (1 + exp(-far)), 255);
        }
}

typedef struct Case {
    const char *name;
    Take take;
    double start, end; /* of its one event; none if they are 0 */
    double learning;   /* seconds in which other events are fair */
} Case;

static const Case CASES[] = {
    {"a far walker", {far_walker, .seconds = 9}, 3, 7, 0},
    {"a point of light", {point_of_light, .seconds = 8}, 3, 6, 0},
    {"a mouse", {mouse, .seconds = 9}, 3, 7, 0},
    {"a quick car", {quick_car, .seconds = 4, .fps = 25}, 3, 3.2, 0},
    {"a quick car at 15 fps", {quick_car, .seconds = 4, .fps = 15}, 3, 3.2, 0},
    {"a lorry", {lorry, .seconds = 8}, 3, 5, 0},
    {"a van that waits", {van_waits, .seconds = 30, .fps = 5}, 3, 14, 0},
    {"a parcel", {parcel_appears, .seconds = 14, .fps = 5}, 3, 6, 0},
    {"one still", {one_still, .seconds = 200, .fps = 0.2}, 100, 100, 0},
    {"two stills", {two_stills, .seconds = 200, .fps = 0.2}, 100, 105, 0},
    {"a time lapse", {time_lapse, .seconds = 5, .fps = 25}, 3, 4, 0},
    {"snow", {snow, .seconds = 11}, 6, 9, 0},
    {"drifting snow", {drifting_snow, .seconds = 11}, 6, 9, 0},
    {"rain", {rain, .seconds = 11, .fps = 15}, 6, 9, 0},
    {"a clock", {clock_ticks, .seconds = 12}, 6, 9, 0},
    {"a clock with milliseconds", {milliseconds, .seconds = 11}, 6, 9, 0},
    {"a thread", {thread, .seconds = 44, .fps = 5}, 36, 39, 25},
    {"a spider", {spider, .seconds = 44, .fps = 5}, 36, 39, 25},
    {"a smear", {smear, .seconds = 8}, 0, 0, 0},
    {"a lens that hunts", {focus_hunts, .seconds = 7}, 0, 0, 0},
    {"a torch", {torch, .seconds = 8}, 0, 0, 0},
};

static void check_case(const Case *c, bool file)
{
    Take take = c->take;
    take.file = file;
    const Outcome *outcome = film(take);
    int found = 0;
    for (int i = 0; i < outcome->counts[SUNDER_EVENT_MOTION_END]; i++) {
        const SunderEvent *e = &outcome->events[SUNDER_EVENT_MOTION_END][i];
        const bool wanted =
            c->end > 0 && fabs(e->start - c->start) < 0.7 && fabs(e->end - c->end) < 0.7;
        found += wanted;
        CHECKF(wanted || e->end < c->learning, "%s, file %d: motion from %.2f to %.2f s", c->name,
               file, e->start, e->end);
    }
    CHECKF(found == (c->end > 0), "%s, file %d: missed", c->name, file);
}

static void each_scene_has_the_right_events(void)
{
    for (const Case *c = CASES; c < CASES + sizeof CASES / sizeof *CASES; c++)
        for (int file = 0; file < 2; file++)
            check_case(c, file);
}

static int events_with(Drawing *drawing, double fps, SunderSettings settings)
{
    return film((Take){drawing, 8, fps, .settings = &settings})->counts[SUNDER_EVENT_MOTION_END];
}

static void limits_above_the_defaults_are_strict(void)
{
    SunderSettings larger = default_settings(), longer = default_settings();
    larger.min_area = 0.002;
    longer.min_length = 0.5;
    CHECK(events_with(far_walker, 10, larger) == 0 && events_with(far_walker, 10, longer) == 1);
    CHECK(events_with(quick_car, 15, larger) == 1 && events_with(quick_car, 15, longer) == 0);
}

static void without_its_stage_all_that_stirs_counts(void)
{
    SunderSettings settings = default_settings();
    settings.without = "behaviour";
    CHECK(events_with(smear, 10, settings) == 1);
    settings.without = "recurrence";
    const Outcome *outcome = film((Take){spider, 30, 5, .settings = &settings});
    CHECK(outcome->events[SUNDER_EVENT_MOTION_END][0].end > 29);
}

static double slew; /* seconds from one preset to the next */

/* Three presets, 5 s each. When the first comes round again, somebody is there and hardly moves. */
static void patrol(Sketch *s)
{
    static const int PRESETS[] = {0, 300, 620};
    const int stop = (int)(s->time / 5), to = PRESETS[stop % 3];
    const double arrival = 5 * stop + slew;
    const bool turning = stop && s->time < arrival;
    draw_scene(s, turning ? (int)between(s, 5 * stop, arrival, PRESETS[(stop - 1) % 3], to)
                          : to + stop / 3);
    blur_sketch(s, turning ? 2 : 0);
    if (stop == 3 && !turning)
        draw_thing(s, between(s, arrival, 20, 100, 130), 110, 24, 54, DARK);
}

static void a_patrol_finds_who_is_there_on_its_return(void)
{
    for (int way = 0; way < 4; way++) {
        slew = way / 2 ? 1.5 : 0;
        const Outcome *outcome = film((Take){patrol, 29, .file = way % 2});
        const SunderEvent *e = outcome->events[SUNDER_EVENT_MOTION_END];
        CHECKF(outcome->counts[SUNDER_EVENT_MOTION_END] == 1 && fabs(e->start - 15 - slew) < 0.35 &&
                   e->end > 19.5,
               "way %d: %d events, the first from %.1f to %.1f s", way,
               outcome->counts[SUNDER_EVENT_MOTION_END], e->start, e->end);
    }
    SunderSettings settings = default_settings();
    settings.without = "views";
    slew = 0;
    const Outcome *outcome = film((Take){patrol, 20, .settings = &settings});
    CHECK(!outcome->counts[SUNDER_EVENT_MOTION_END] ||
          outcome->events[SUNDER_EVENT_MOTION_END][0].start > 15.8);
}

int main(void)
{
    RUN(each_scene_has_the_right_events);
    RUN(limits_above_the_defaults_are_strict);
    RUN(without_its_stage_all_that_stirs_counts);
    RUN(a_patrol_finds_who_is_there_on_its_return);
    return summary();
}
