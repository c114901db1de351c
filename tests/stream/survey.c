/* The first model of a recording, and its corrections, from frames all over it. */
#include <math.h>

#include "check.h"
#include "play.h"

static void leaves_late(Shot *shot)
{
    shot->figure = true;
    shot->figure_x = (float)(0.5 + 0.6 * fmax(shot->time - 24, 0));
}

static void who_stands_there_for_most_of_it_is_foreground(void)
{
    const Score score = play((Play){leaves_late, .end = 30, .fps = 5, .survey = true});
    CHECKF(score.f > 0.95 && score.error < 2, "F %.3f, off by %.1f", score.f, score.error);
    CHECK(play((Play){leaves_late, .end = 30, .fps = 5, .look_ahead = true}).recall < 0.5);
}

static void but_is_no_event_until_he_moves(void)
{
    const Score score = play((Play){leaves_late, .end = 30, .fps = 5, .survey = true});
    const double start = score.events[SUNDER_EVENT_MOTION_END][0].start;
    CHECKF(score.counts[SUNDER_EVENT_MOTION_END] == 1 && fabs(start - 24) < 0.3, "from %.1f s",
           start);
}

static void comes_and_goes(Shot *shot)
{
    shot->figure = true;
    shot->figure_x = (float)(0.6 - 0.6 * fmax(4 - shot->time, 0) + 0.6 * fmax(shot->time - 26, 0));
}

static void nor_is_he_background_before_he_comes(void)
{
    const Score score = play((Play){comes_and_goes, .end = 30, .fps = 5, .survey = true});
    CHECKF(score.f > 0.95 && score.error < 2, "F %.3f, off by %.1f", score.f, score.error);
}

/* Large and restless, he hides the middle in all but a few frames. */
static void crowd(Shot *shot)
{
    const float t = (float)shot->time;
    shot->figure = true;
    shot->figure_growth = 1.2f;
    shot->figure_x = 0.65f + (fmodf(t, 5) > 4.2f ? 2 : 0.12f * sinf(7 * t));
}

static void a_background_that_seldom_shows_beats_the_majority(void)
{
    SunderSettings settings = default_settings();
    const Play clip = {crowd, .end = 20, .fps = 10, .survey = true, .settings = &settings};
    const Score with = play(clip);
    settings.without = "window,ghosts";
    const Score median = play(clip);
    CHECKF(with.f > 0.95 && with.error < 3 && median.error > 10,
           "F %.3f; off by %.1f, the median by %.1f", with.f, with.error, median.error);
}

static void gale(Shot *shot)
{
    shot->sway = 0.16f;
    walk(shot, 2);
}

static void leaves_that_never_rest_are_learned(void)
{
    const Score score =
        play((Play){gale, .end = 10, .fps = 5, .width = 256, .height = 192, .survey = true});
    CHECKF(score.f > 0.9, "F %.3f", score.f);
}

static void brisk(Shot *shot)
{
    shot->figure = true;
    shot->figure_x = (float)(0.3 + 0.7 * shot->time);
}

static void a_clip_of_a_second_works(void)
{
    for (int frames = 1; frames <= 25; frames += frames < 4 ? 1 : 7) {
        const Score score = play((Play){brisk, .end = frames / 25.0, .fps = 25, .survey = true});
        CHECKF(score.frames == frames && (frames < 18 || score.f > 0.9), "%d frames: F %.3f",
               frames, score.f);
    }
}

/* Stands through the start of the second stretch, and walks otherwise. */
static void long_day(Shot *shot)
{
    const double time = shot->time;
    shot->time -= fmin(fmax(time - 225, 0), 40);
    walk(shot, 1);
    shot->time = time;
    shot->dim = (float)(0.2 - 0.2 * cos(time / 100));
}

static void a_long_recording_costs_in_proportion_and_loses_nobody(void)
{
    const Play day = {long_day,    .end = 620,   .scored = 230, .fps = 4.5,
                      .width = 96, .height = 72, .survey = true};
    const Score score = play(day);
    const int stretch = 2 * default_settings().window;
    CHECKF(score.samples > 2 * stretch && score.samples <= 3 * stretch + 3, "%d samples",
           score.samples);
    CHECKF(score.f > 0.93 && score.error < 2, "F %.3f, off by %.1f", score.f, score.error);
    CHECK(score.counts[SUNDER_EVENT_MOTION_END] == 1);
}

static void a_frozen_stream_gets_a_first_model_and_no_more(void)
{
    Sunder *sunder = open_stream(NULL, 96, 72);
    sunder_freeze(sunder, 1);
    const Score score = play((Play){leaves_late, .end = 370, .fps = 4.5, .width = 96, .height = 72,
                                    .survey = true, .sunder = sunder});
    CHECKF(score.f > 0.9 && score.samples <= 2 * default_settings().window, "F %.3f, %d samples",
           score.f, score.samples);
    sunder_close(&sunder);
}

static void two_views(Shot *shot)
{
    shot->view = shot->time >= 4;
    walk(shot, 1);
}

static void a_later_view_does_not_outvote_the_first(void)
{
    const Score score = play((Play){two_views, .end = 20, .fps = 5, .survey = true});
    CHECK(score.counts[SUNDER_EVENT_SCENE_CHANGE] == 1 &&
          !score.counts[SUNDER_EVENT_OUTLIER_FRAME]);
    CHECK(fabs(score.events[SUNDER_EVENT_SCENE_CHANGE][0].start - 4) < 0.3);
}

static void any_answer_ends_a_survey(void)
{
    Footage f = footage_open(64, 48);
    footage_draw(&f, &(Shot){0});
    for (int way = 0; way < 4; way++) {
        Sunder *sunder = open_stream(NULL, 64, 48);
        CHECK(sunder_add_sample(sunder, &f.picture, 0) == SUNDER_ERR_ARGUMENT);
        CHECK(sunder_survey(sunder, 5, 5) == SUNDER_ERR_ARGUMENT);
        CHECK(sunder_survey(sunder, 5, way % 2 ? INFINITY : 100) == SUNDER_OK);
        int asked = 0;
        for (double earliest, latest, last = 5;
             sunder_next_sample(sunder, &earliest, &latest) == SUNDER_OK; last = earliest) {
            REQUIRE(++asked < 600 && earliest >= last && latest >= earliest);
            CHECK(sunder_add_sample(sunder, &f.picture, way < 2 ? -1 : 50.0 * asked) == SUNDER_OK);
        }
        const SunderResult *result;
        CHECK(sunder_send(sunder, &f.picture, 5) == SUNDER_OK);
        CHECK(sunder_receive(sunder, &result) == SUNDER_OK && !result->area);
        sunder_close(&sunder);
    }
    footage_close(&f);
}

int main(void)
{
    RUN(who_stands_there_for_most_of_it_is_foreground);
    RUN(but_is_no_event_until_he_moves);
    RUN(nor_is_he_background_before_he_comes);
    RUN(a_background_that_seldom_shows_beats_the_majority);
    RUN(leaves_that_never_rest_are_learned);
    RUN(a_clip_of_a_second_works);
    RUN(a_long_recording_costs_in_proportion_and_loses_nobody);
    RUN(a_frozen_stream_gets_a_first_model_and_no_more);
    RUN(a_later_view_does_not_outvote_the_first);
    RUN(any_answer_ends_a_survey);
    return summary();
}
