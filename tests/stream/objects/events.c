/* From the motion of single frames to events. */
#include "stream/objects/events.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "check.h"

/* Plays a character a frame, at ten frames a second; '#' moves, and a digit too, but has only now
 * proved that it set off so many frames ago. Returns the events that ended. */
static int run(const char *frames, double min_length, double gap, SunderEvent *ended)
{
    static SunderEvent room[MOST_EVENTS];
    EventQueue queue = {.events = room};
    MotionEvents events = {.min_length = min_length, .gap = gap};
    int count = 0, started = 0;
    for (int i = 0; i <= (int)strlen(frames); i++) {
        const int ago = isdigit(frames[i]) ? frames[i] - '0' : 0;
        if (frames[i])
            sdr_motion_frame(
                &events, &queue, i / 10.0,
                (Moving){
                    {i, 5, 4, 4}, frames[i] == '.' ? 0 : 10 + i, (i - ago) / 10.0, ago / 10.0});
        else
            sdr_motion_flush(&events, &queue);
        for (const SunderEvent *event; (event = sdr_pop_event(&queue));) {
            started += event->type == SUNDER_EVENT_MOTION_START;
            if (event->type == SUNDER_EVENT_MOTION_END)
                ended[count++] = *event;
            CHECK(event->id == started &&
                  started - count == (event->type == SUNDER_EVENT_MOTION_START));
        }
    }
    CHECK(started == count);
    return count;
}

static void an_event_has_the_times_and_the_extent_of_its_motion(void)
{
    SunderEvent e[2];
    REQUIRE(run("..####....##..............", 0.3, 1, e) == 1);
    CHECK(e->start == 0.2 && e->end == 1.1 && e->peak_area == 21);
    CHECK(e->box.x == 2 && e->box.width == 13 && e->box.y == 5 && e->box.height == 4);
}

static void short_motion_and_flickers_are_no_event(void)
{
    SunderEvent e[2];
    CHECK(run("..###.......", 0.3, 1, e) == 0);
    CHECK(run("#.#.#.#.#.#.#.#.#.#", 0.3, 1, e) == 0);
    CHECK(run("#.......####", 0.3, 1, e) == 1 && e->start == 0.8);
    CHECK(run("..#..", 0, 1, e) == 1);
}

static void an_event_is_dated_back_but_not_into_the_one_before(void)
{
    SunderEvent e[2];
    CHECK(run("........6....", 0.3, 1, e) == 1 && e->start == 0.2);
    CHECK(run("........2....", 0.3, 1, e) == 0);
    CHECK(run("####.......9", 0.3, 0.5, e) == 2 && e[1].start == 0.8);
}

static void a_gap_ends_an_event(void)
{
    SunderEvent e[2];
    CHECK(run("####...####", 0.3, 0.5, e) == 1);
    CHECK(run("####.....####", 0.3, 0.5, e) == 2);
    CHECK(run("########", 0.3, 0, e) == 1);
}

static void events_never_overlap_or_fall_short(void)
{
    for (int seed = 0; seed < 200; seed++) {
        Random random = {(uint64_t)seed};
        char frames[101] = "#";
        for (int i = 1; i < 100; i++)
            frames[i] =
                (char)(random_below(&random, 4) ? frames[i - 1] : '#' + '.' - frames[i - 1]);
        const double length = 0.5 * random_uniform(&random), gap = random_uniform(&random);
        SunderEvent e[50];
        const int count = run(frames, length, gap, e);
        for (int i = 0; i < count; i++) {
            CHECK(frames[lrint(10 * e[i].start)] == '#' && frames[lrint(10 * e[i].end)] == '#');
            CHECK(e[i].end - e[i].start >= length - 1e-5 &&
                  (!i || e[i].start - e[i - 1].end >= gap - 1e-5));
        }
    }
}

int main(void)
{
    RUN(an_event_has_the_times_and_the_extent_of_its_motion);
    RUN(short_motion_and_flickers_are_no_event);
    RUN(an_event_is_dated_back_but_not_into_the_one_before);
    RUN(a_gap_ends_an_event);
    RUN(events_never_overlap_or_fall_short);
    return summary();
}
