/* Identities, boxes, and the passages of zones and lines. */
#include <math.h>
#include <string.h>

#include "../play.h"
#include "base/random.h"
#include "check.h"
#include "sketch.h"

enum { DARK = 25, BRIGHT = 230, MOST_FRAMES = 200 };

/* The middles of the first objects' boxes, by id and frame; 0 for none. */
static int seen_x[4][MOST_FRAMES], hidden_frames, most_objects;
static int64_t next_index;

static void note(const SunderTracks *tracks)
{
    CHECK(tracks->index == next_index++);
    most_objects = tracks->count > most_objects ? tracks->count : most_objects;
    for (int i = 0; i < tracks->count; i++) {
        const SunderObject *o = tracks->objects[i];
        const SunderBox box = o->box;
        CHECK(box.x >= 0 && box.y >= 0 && box.width > 0 && box.height > 0 &&
              box.x + box.width <= WIDTH && box.y + box.height <= HEIGHT);
        CHECK((!i || o->id > tracks->objects[i - 1]->id) && o->start <= tracks->time);
        CHECK(o->path_length > 0 && o->path_length <= SUNDER_MAX_PATH &&
              o->path[o->path_length - 1].y == box.y + box.height);
        hidden_frames += o->hidden;
        if (o->id < 4 && tracks->index < MOST_FRAMES)
            seen_x[o->id][tracks->index] = box.x + box.width / 2;
    }
}

static const Outcome *follow(Take take)
{
    memset(seen_x, 0, sizeof seen_x);
    next_index = hidden_frames = most_objects = 0;
    take.watch = note;
    const Outcome *outcome = film(take);
    CHECK(outcome->counts[SUNDER_EVENT_OBJECT_START] == outcome->counts[SUNDER_EVENT_OBJECT_END]);
    CHECK(outcome->counts[SUNDER_EVENT_ZONE_ENTER] == outcome->counts[SUNDER_EVENT_ZONE_LEAVE]);
    return outcome;
}

static bool is_at(int id, int frame, int x)
{
    return abs(seen_x[id][frame] - x) <= 4;
}

static void walker(Sketch *s, double x, int luma)
{
    draw_thing(s, x, luma == DARK ? 110 : 116, 18, 44, luma);
}

static void crossing(Sketch *s)
{
    walker(s, between(s, 2, 10, -12, 268), DARK);
    walker(s, between(s, 3, 11, 268, -12), BRIGHT);
}

static void meeting(Sketch *s)
{
    walker(s, between(s, 2, 5, -12, 122) - between(s, 7, 10, 0, 134), DARK);
    walker(s, between(s, 3, 5.5, 268, 132) + between(s, 7, 10, 0, 136), BRIGHT);
}

static void two_keep_their_identities_when_they_cross_or_turn_back(void)
{
    for (int file = 0; file < 2; file++) {
        CHECK(follow((Take){crossing, 12, .file = file})->counts[SUNDER_EVENT_OBJECT_END] == 2);
        CHECK(is_at(1, 40, 58) && is_at(1, 65, 145) && is_at(1, 90, 233) && is_at(2, 90, 58));
        CHECK(follow((Take){meeting, 11, .file = file})->counts[SUNDER_EVENT_OBJECT_END] == 2);
        CHECK(is_at(1, 65, 122) && is_at(2, 65, 132) && is_at(1, 85, 55) && is_at(2, 85, 200));
    }
}

static void behind_a_wall(Sketch *s)
{
    walker(s, between(s, 2, 12, -12, 268), DARK);
    draw_pillar(s, 70, 180);
}

static void a_file_fills_in_the_way_behind_a_wall(void)
{
    CHECK(follow((Take){behind_a_wall, 13, .file = true})->counts[SUNDER_EVENT_OBJECT_END] == 1);
    CHECK(hidden_frames > 25 && is_at(1, 70, 128));
    CHECK(follow((Take){behind_a_wall, .seconds = 13})->counts[SUNDER_EVENT_OBJECT_END] == 1);
    CHECK(!seen_x[1][65] && is_at(1, 100, 212));
}

static void one_out_one_in(Sketch *s)
{
    walker(s, between(s, 2, 5, 100, -12) + between(s, 6, 9, 0, 112), s->time < 5.5 ? DARK : BRIGHT);
}

static void who_comes_in_is_not_who_left(void)
{
    CHECK(follow((Take){one_out_one_in, .seconds = 9, .file = true})
              ->counts[SUNDER_EVENT_OBJECT_END] == 2);
}

static void add_borders(Sunder *sunder)
{
    static uint8_t zone[HEIGHT][WIDTH];
    for (int y = 0; y < HEIGHT; y++)
        memset(zone[y] + 128, 1, 70);
    CHECK(sunder_add_zone(sunder, &zone[0][0], WIDTH) == SUNDER_OK);
    CHECK(sunder_add_line(sunder, 128, 0, 128, HEIGHT) == SUNDER_OK);
    CHECK(sunder_add_line(sunder, 60, 0, 60, 100) == SUNDER_OK); /* ends above their feet */
    CHECK(sunder_add_line(sunder, 5, 5, 5, 5) == SUNDER_ERR_ARGUMENT);
}

static void dithering(Sketch *s)
{
    const double sway = s->time > 5 && s->time < 13 ? 7 * sin(M_PI * s->time) : 0;
    walker(s, between(s, 2, 5, -12, 128) + sway + between(s, 13, 16, 0, 140), DARK);
}

static void who_dithers_on_a_border_counts_once(void)
{
    for (int file = 0; file < 2; file++) {
        const Outcome *outcome =
            follow((Take){dithering, 17, .file = file, .prepare = add_borders});
        const SunderEvent *crossed = outcome->events[SUNDER_EVENT_LINE_CROSS];
        CHECK(outcome->counts[SUNDER_EVENT_LINE_CROSS] == 1 &&
              outcome->counts[SUNDER_EVENT_ZONE_ENTER] == 1);
        CHECK(crossed->object == 1 && crossed->number == 0 && crossed->side == SUNDER_SIDE_LEFT);
        CHECK(fabs(outcome->events[SUNDER_EVENT_ZONE_LEAVE][0].start - 14.5) < 0.25);
    }
}

enum { LEGS = 5 };
static double stops[LEGS + 1];

static void wandering(Sketch *s)
{
    double x = stops[0];
    for (int leg = 0; leg < LEGS; leg++)
        x += between(s, 2 + 2.5 * leg, 4.2 + 2.5 * leg, 0, stops[leg + 1] - stops[leg]);
    walker(s, x, DARK);
}

static void every_real_crossing_counts_with_its_direction(void)
{
    for (int seed = 0; seed < 6; seed++) {
        Random random = {(uint64_t)seed};
        int crossings = 0;
        stops[0] = -12;
        for (int i = 1; i <= LEGS; i++) {
            stops[i] =
                128 + (random_below(&random, 2) ? 1 : -1) * (25 + 70 * random_uniform(&random));
            crossings += (stops[i] > 128) != (stops[i - 1] > 128);
        }
        const Outcome *outcome = follow((Take){wandering, 15, .prepare = add_borders});
        CHECKF(outcome->counts[SUNDER_EVENT_LINE_CROSS] == crossings &&
                   outcome->counts[SUNDER_EVENT_OBJECT_END] == 1,
               "seed %d: %d crossings of %d", seed, outcome->counts[SUNDER_EVENT_LINE_CROSS],
               crossings);
        for (int i = 0; i < outcome->counts[SUNDER_EVENT_LINE_CROSS]; i++)
            CHECK(outcome->events[SUNDER_EVENT_LINE_CROSS][i].side ==
                  (i % 2 ? SUNDER_SIDE_RIGHT : SUNDER_SIDE_LEFT));
    }
}

static void specks(Sketch *s)
{
    Random random = {(uint64_t)lrint(10 * s->time)};
    for (int i = 0; s->time > 2 && i < 500; i++)
        draw_thing(s, WIDTH * random_uniform(&random), HEIGHT * random_uniform(&random), 5, 5,
                   BRIGHT);
}

static void swarm(Sketch *s)
{
    for (int i = 0; s->time > 2 && i < 20 * 15; i++) {
        const int column = i % 20, row = i / 20;
        draw_thing(s, fmod(12.8 * column + 9 * s->time, WIDTH), 6 + 12.8 * row, 5, 5, BRIGHT);
    }
}

static void a_picture_full_of_specks_stays_within_the_limit(void)
{
    follow((Take){specks, .seconds = 6, .prepare = add_borders});
    CHECK(most_objects <= SUNDER_MAX_OBJECTS);
    follow((Take){swarm, .seconds = 6, .prepare = add_borders});
    CHECKF(most_objects > 100 && most_objects <= SUNDER_MAX_OBJECTS, "%d objects", most_objects);
}

static void tracking_is_asked_for_before_the_first_frame(void)
{
    Sunder *sunder = open_stream(NULL, 160, 120);
    const SunderTracks *tracks;
    CHECK(sunder_add_line(sunder, 0, 0, 9, 9) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_next_tracks(sunder, &tracks) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_track(sunder, NAN) == SUNDER_ERR_ARGUMENT && sunder_track(sunder, 0) == SUNDER_OK);
    for (int i = 0; i < SUNDER_MAX_LINES; i++)
        CHECK(sunder_add_line(sunder, i, 0, 9, 9) == SUNDER_OK);
    CHECK(sunder_add_line(sunder, 0, 0, 9, 9) == SUNDER_ERR_LIMIT);
    CHECK(sunder_next_tracks(sunder, &tracks) == SUNDER_AGAIN);
    sunder_close(&sunder);
}

int main(void)
{
    RUN(two_keep_their_identities_when_they_cross_or_turn_back);
    RUN(a_file_fills_in_the_way_behind_a_wall);
    RUN(who_comes_in_is_not_who_left);
    RUN(who_dithers_on_a_border_counts_once);
    RUN(every_real_crossing_counts_with_its_direction);
    RUN(a_picture_full_of_specks_stays_within_the_limit);
    RUN(tracking_is_asked_for_before_the_first_frame);
    return summary();
}
