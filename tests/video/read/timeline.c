#include "video/read/timeline.h"

#include "base/random.h"
#include "check.h"

#define NONE TIMELINE_NO_STAMP

enum { FRAMES = 6, DURATION = 10, JITTER = 50, GAP = 1000 };

static void faults_are_repaired(void)
{
    static const struct {
        const char *name;
        int64_t stamps[FRAMES], times[FRAMES];
    } cases[] = {
        {"late and uneven", {500, 510, 513, 900, 910, 911}, {0, 10, 13, 400, 410, 411}},
        {"all missing", {NONE, NONE, NONE, NONE, NONE, NONE}, {0, 10, 20, 30, 40, 50}},
        {"some missing", {NONE, 70, NONE, 90, 105, NONE}, {0, 10, 20, 30, 45, 55}},
        {"all alike", {7, 7, 7, 7, 7, 7}, {0, 10, 20, 30, 40, 50}},
        {"one repeated", {0, 10, 10, 30, 40, 50}, {0, 10, 20, 30, 40, 50}},
        {"two swapped", {0, 20, 10, 30, 40, 50}, {0, 20, 25, 30, 40, 50}},
        {"clock set back", {900, 910, 0, 10, 25, 35}, {0, 10, 20, 30, 45, 55}},
        {"clock set ahead", {0, 10, 9000, 9010, 9025, 9035}, {0, 10, 20, 30, 45, 55}},
        {"one wild", {0, 10, INT64_MAX, 30, 77777, 50}, {0, 10, 20, 30, 40, 50}},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        Timeline timeline;
        timeline_init(&timeline, JITTER, GAP);
        for (int i = 0; i < FRAMES; i++) {
            const int64_t time = timeline_place(&timeline, cases[c].stamps[i], DURATION);
            CHECKF(time == cases[c].times[i], "%s: frame %d is at %d", cases[c].name, i, (int)time);
        }
    }
}

static void any_stamps_give_increasing_times(void)
{
    Random random = {3};
    Timeline timeline;
    timeline_init(&timeline, JITTER, GAP);
    int64_t last = timeline_place(&timeline, 0, 1), stamp = 0;
    for (int i = 0; i < 100000; i++) {
        const int64_t wild = (int64_t)random_bits(&random);
        stamp += random_below(&random, 4 * JITTER) - JITTER;
        const int64_t time = timeline_place(&timeline, random_below(&random, 9) ? stamp : wild,
                                            1 + random_below(&random, DURATION));
        if (!CHECK(time > last && time - last <= GAP))
            return;
        last = time;
    }
}

static void a_pause_and_a_seek_keep_their_length(void)
{
    Timeline timeline;
    timeline_init(&timeline, JITTER, GAP);
    CHECK(timeline_place(&timeline, 300, DURATION) == 0);
    timeline_seek(&timeline);
    CHECK(timeline_place(&timeline, 50300, DURATION) == 50000);
    timeline_resume(&timeline, 7000);
    CHECK(timeline_place(&timeline, 50310, DURATION) == 57000);
    CHECK(timeline_place(&timeline, 50320, DURATION) == 57010);
}

int main(void)
{
    RUN(faults_are_repaired);
    RUN(any_stamps_give_increasing_times);
    RUN(a_pause_and_a_seek_keep_their_length);
    return summary();
}
