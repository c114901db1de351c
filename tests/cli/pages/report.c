/* The bounds on a report's memory, which footage would take days to reach. */
#include "cli/pages/report/report.h"

#include <libavutil/mem.h>
#include <string.h>

#include "base/random.h"
#include "check.h"
#include "cli/events/event.h"

static Photo photo_of(size_t bytes, double weight, double time)
{
    Photo photo = {.caption = av_strdup("{}"), .weight = weight, .time = time};
    for (int size = 0; size < PHOTO_SIZES; size++, bytes /= 4) {
        REQUIRE(photo.jpegs[size] = av_mallocz(bytes + 1));
        memset(photo.jpegs[size], 'A', bytes);
    }
    return photo;
}

static int sizes_of(const Photo *photo)
{
    int count = 0;
    for (int size = 0; size < PHOTO_SIZES; size++)
        count += photo->jpegs[size] != NULL;
    return count;
}

static void an_album_keeps_its_budget_and_shrinks_before_it_drops(void)
{
    Random random = {1};
    for (int round = 0; round < 100; round++) {
        Album album = {0};
        const int count = 1 + random_below(&random, 200);
        const size_t budget = 2000 + (size_t)random_below(&random, 60000);
        for (int i = 0; i < count; i++) {
            Photo photo = photo_of(4096, random_below(&random, 50), 0);
            REQUIRE(album_add(&album, &photo, budget));
            CHECK(album.bytes <= 2 * budget);
        }
        album_trim(&album, budget);
        size_t bytes = 0;
        for (int i = 0; i < album.count; i++) {
            bytes += photo_bytes(&album.photos[i]);
            CHECK(album.count == count || sizes_of(&album.photos[i]) == 1);
        }
        CHECK(album.count && bytes == album.bytes && bytes <= budget);
        album_free(&album);
    }
}

static void a_camera_keeps_its_latest_events_and_their_photos(void)
{
    enum { EVENTS = 25000, MOST = REPORT_LIVE_EVENTS * 11 / 10 };
    static Report report;
    report_open(&report, "unwritten.html");
    report_begin_input(&report, "gate", true);
    for (int i = 1; i <= EVENTS; i++) {
        const Event event = {EVENT_MOTION_END, i, i + 0.5, .since = i, .id = i};
        Photo photo = photo_of(64, 1, event.end);
        report_add_event(&report, event_to_json(&event, "gate"));
        report_add_portrait(&report, &photo);
        REQUIRE(report.events <= MOST && report.portraits.count <= MOST);
    }
    int lines = 0;
    for (const char *p = report.lines.str; *p; p++)
        lines += *p == '\n';
    CHECK(report.events >= REPORT_LIVE_EVENTS && lines == 1 + report.events);
    CHECK(report.portraits.count == report.events);
    CHECK(report.summary.forgotten == EVENTS - report.events + 0.5);
    CHECK(strstr(report.lines.str, "\"name\":\"gate\"") && strstr(report.lines.str, ":25000,"));
    report_close(&report);
}

static void a_timeline_of_a_year_still_shows_one_second(void)
{
    static Timeline timeline;
    const int year = 365 * 86400, moment = year / 3 / 600 * 600;
    for (int time = 0; time < year; time += 600)
        timeline_add(&timeline, time, time + 1, time == moment ? 77 : 0);
    int sum = 0;
    for (int i = 0; i < TIMELINE_BARS; i++)
        sum += timeline.peaks[i];
    CHECK(sum == 77 && timeline.peaks[(int)(moment / timeline.step)] == 77);
}

int main(void)
{
    RUN(an_album_keeps_its_budget_and_shrinks_before_it_drops);
    RUN(a_camera_keeps_its_latest_events_and_their_photos);
    RUN(a_timeline_of_a_year_still_shows_one_second);
    return summary();
}
