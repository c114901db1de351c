/* The promises of sunder.h. */
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "check.h"
#include "play.h"

static void walking(Shot *shot)
{
    walk(shot, 1);
}

static void busy(Shot *shot)
{
    walk(shot, 0);
    shot->lamp = shot->time > 1 ? 0.4f : 0;
    shot->shadow = 0.4f;
    shot->pan_x = 0.02f * sinf(9 * (float)shot->time) + 0.1f * (float)shot->time;
}

static SunderStatus try_open(SunderSettings settings, int width, int height)
{
    Sunder *sunder;
    const SunderStatus status = sunder_open(&sunder, &settings, width, height);
    CHECK((status == SUNDER_OK) == (sunder != NULL));
    sunder_close(&sunder);
    CHECK(!sunder);
    return status;
}

#define OPEN_WITH(field, value)                                                                    \
    (settings = default_settings(), settings.field = (value), try_open(settings, 64, 48))

static void bad_settings_are_refused(void)
{
    SunderSettings settings = default_settings();
    CHECK(try_open(settings, SUNDER_MIN_SIDE - 1, 100) == SUNDER_ERR_LIMIT);
    CHECK(try_open(settings, SUNDER_MAX_SIDE + 1, 100) == SUNDER_ERR_LIMIT);
    CHECK(try_open(settings, SUNDER_MAX_SIDE, SUNDER_MAX_SIDE) == SUNDER_ERR_LIMIT);
    CHECK(try_open(settings, 7680, 4320) == SUNDER_OK);
    CHECK(OPEN_WITH(window, SUNDER_MAX_WINDOW + 1) == SUNDER_ERR_LIMIT);
    CHECK(OPEN_WITH(rank, SUNDER_MAX_RANK + 1) == SUNDER_ERR_LIMIT);
    CHECK(OPEN_WITH(rank, 0) == SUNDER_ERR_ARGUMENT);
    CHECK(OPEN_WITH(sensitivity, NAN) == SUNDER_ERR_ARGUMENT);
    CHECK(OPEN_WITH(absorb_after, 0) == SUNDER_ERR_ARGUMENT);
    CHECK(OPEN_WITH(size, 8) == SUNDER_ERR_ARGUMENT);
    CHECK(OPEN_WITH(solver, "nonesuch") < 0);
    CHECK(OPEN_WITH(without, "shadow") == SUNDER_ERR_ARGUMENT);
    CHECK(OPEN_WITH(without, "shadows, ghosts") == SUNDER_OK);
}

static void settings_of_a_later_release_work_until_they_are_used(void)
{
    struct {
        SunderSettings known;
        double later;
    } settings;
    Sunder *sunder;
    sunder_default_settings(&settings.known, sizeof settings);
    CHECK(sunder_open(&sunder, &settings.known, 64, 48) == SUNDER_OK);
    sunder_close(&sunder);
    settings.later = 1;
    CHECK(sunder_open(&sunder, &settings.known, 64, 48) == SUNDER_ERR_UNSUPPORTED);
}

static void calls_out_of_order_are_refused(void)
{
    Footage f = footage_open(64, 48);
    footage_draw(&f, &(Shot){0});
    Sunder *sunder = open_stream(NULL, 64, 48);
    const SunderResult *result;
    CHECK(sunder_receive(sunder, &result) == SUNDER_AGAIN);
    CHECK(sunder_render_mask(sunder, f.truth, 64) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_send(sunder, &f.picture, NAN) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_send(sunder, &f.picture, 5) == SUNDER_OK);
    CHECK(sunder_send(sunder, &f.picture, 6) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_receive(sunder, &result) == SUNDER_OK && result->index == 0 && result->time == 5);
    CHECK(sunder_send(sunder, &f.picture, 4) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_flush(sunder) == SUNDER_OK && sunder_send(sunder, &f.picture, 4) == SUNDER_OK);
    sunder_close(&sunder);
    footage_close(&f);
}

static void every_mode_and_solver_finds_the_figure(void)
{
    SunderSettings settings = default_settings();
    for (int way = 0; way < 4; way++) {
        settings.mode = way < 3 ? (SunderMode)way : SUNDER_MODE_WINDOW;
        settings.solver = way < 3 ? "ialm" : "apg";
        const Score score = play((Play){walking, .end = 5, .fps = 10, .settings = &settings});
        CHECKF(score.frames == 50 && score.f > 0.9, "way %d: F %.3f", way, score.f);
    }
}

static void every_stage_can_be_switched_off(void)
{
    SunderSettings settings = default_settings();
    for (int i = 0; (settings.without = sunder_stage_name(i)); i++) {
        const Score score =
            play((Play){walking, .end = 3, .fps = 5, .look_ahead = true, .settings = &settings});
        CHECKF(score.f > 0.85, "without %s: F %.3f", settings.without, score.f);
    }
}

static void every_instruction_set_gives_the_same_output(void)
{
    SunderSettings settings = default_settings();
    const Play clip = {busy,          .end = 3,       .width = 150,
                       .height = 101, .survey = true, .settings = &settings};
    const uint64_t digest = play(clip).digest;
    for (settings.cpu = SUNDER_CPU_C; settings.cpu <= SUNDER_CPU_NEON; settings.cpu++)
        CHECK(try_open(settings, 64, 48) == SUNDER_ERR_UNSUPPORTED || play(clip).digest == digest);
}

/* Any size, scale, mode and rank; times that repeat and jump; frames of noise, flat or grey. */
static void any_input_gives_one_sound_result_a_frame(void)
{
    for (int seed = 0; seed < 40; seed++) {
        Random r = {(uint64_t)seed};
        SunderSettings settings = default_settings();
        settings.mode = (SunderMode)(seed % 3);
        settings.scale = random_below(&r, 6);
        settings.rank = 1 + random_below(&r, SUNDER_MAX_RANK);
        settings.window = SUNDER_MIN_WINDOW + random_below(&r, 4);
        const int width = 16 + random_below(&r, 130), height = 16 + random_below(&r, 90);
        Footage f = footage_open(width, height), out = footage_open(width, height);
        Sunder *sunder = open_stream(&settings, width, height);
        int results = 0;
        Shot shot = {.figure = true};
        for (int i = 0; i < 30; i++) {
            shot.time += (double[]){0, 0.04, 0.04, 0.3, 1000}[random_below(&r, 5)];
            shot.pan_x += 0.03f * (float)random_normal(&r) * (float)(seed % 2);
            shot.figure_x = (float)random_uniform(&r);
            shot.view += !random_below(&r, 12);
            shot.noise = random_below(&r, 10) ? 0 : 200;
            shot.covered = !random_below(&r, 10);
            footage_draw(&f, &shot);
            const SunderPicture grey = {{f.picture.data[0] + (height - 1) * width}, {-width}};
            REQUIRE(sunder_send(sunder, seed % 5 ? &f.picture : &grey, shot.time) == SUNDER_OK);
            if (i == 29 || !random_below(&r, 20))
                sunder_flush(sunder);
            if (!random_below(&r, 25))
                sunder_relearn(sunder);
            sunder_freeze(sunder, !random_below(&r, 8));
            for (const SunderResult *result; sunder_receive(sunder, &result) == SUNDER_OK;) {
                CHECK(result->index == results++ && result->rank <= 1 + settings.rank);
                CHECK(result->box.x + result->box.width <= width &&
                      result->box.y + result->box.height <= height);
                CHECK(sunder_render_mask(sunder, out.truth, width) == SUNDER_OK);
                CHECK(sunder_render_background(sunder, &out.picture) == SUNDER_OK);
                CHECK(sunder_sharpen_background(sunder, &out.picture, &f.picture) == SUNDER_OK);
                for (int k = 0; k < width * height; k++)
                    REQUIRE(out.truth[k] == 0 || out.truth[k] == 255);
            }
        }
        CHECK(results == 30);
        sunder_close(&sunder);
        footage_close(&f);
        footage_close(&out);
    }
}

static void ignored_places_show_nothing(void)
{
    static uint8_t everywhere[120][160];
    memset(everywhere, 1, sizeof everywhere);
    Sunder *sunder = open_stream(NULL, 160, 120);
    sunder_set_ignore(sunder, everywhere[0], 160);
    const Score ignored = play((Play){walking, .end = 3, .sunder = sunder});
    CHECK(ignored.recall == 0 && !ignored.counts[SUNDER_EVENT_MOTION_START]);
    sunder_set_ignore(sunder, NULL, 0);
    CHECK(play((Play){walking, .start = 3, .end = 4, .sunder = sunder}).f > 0.9);
    sunder_close(&sunder);
}

static void faint(Shot *shot)
{
    walk(shot, 1);
    shot->dim = 0.91f;
}

static void sensitivity_finds_fainter_things(void)
{
    SunderSettings settings = default_settings();
    settings.sensitivity = 0.5;
    CHECK(play((Play){faint, .end = 4, .settings = &settings}).recall < 0.3);
    settings.sensitivity = 2;
    CHECK(play((Play){faint, .end = 4, .settings = &settings}).recall > 0.8);
}

static void a_replayed_opening_gives_the_same_results(void)
{
    SunderSettings settings = default_settings();
    settings.scale = 2;
    const Play twice = {busy, .end = 3, .look_ahead = true, .settings = &settings};
    Play once = twice, cramped = twice;
    once.kept_bytes = 1 << 21;
    cramped.kept_bytes = 1 << 14;
    const Score expected = play(twice), replayed = play(once), fallback = play(cramped);
    CHECK(replayed.replayed > 0 && replayed.digest == expected.digest);
    CHECK(fallback.replayed == 0 && fallback.digest == expected.digest);
}

static void sharpening_restores_what_the_scale_lost(void)
{
    SunderSettings settings = default_settings();
    settings.scale = 3;
    const Score soft = play((Play){walking, .end = 5, .scored = 3, .settings = &settings});
    const Score sharp =
        play((Play){walking, .end = 5, .scored = 3, .sharpen = true, .settings = &settings});
    CHECKF(sharp.error < 1.5 && soft.error > 3, "off by %.1f and by %.1f", sharp.error, soft.error);
    CHECKF(soft.f > 0.85, "F %.3f", soft.f);
}

int main(void)
{
    RUN(bad_settings_are_refused);
    RUN(settings_of_a_later_release_work_until_they_are_used);
    RUN(calls_out_of_order_are_refused);
    RUN(every_mode_and_solver_finds_the_figure);
    RUN(every_stage_can_be_switched_off);
    RUN(every_instruction_set_gives_the_same_output);
    RUN(any_input_gives_one_sound_result_a_frame);
    RUN(ignored_places_show_nothing);
    RUN(sensitivity_finds_fainter_things);
    RUN(a_replayed_opening_gives_the_same_results);
    RUN(sharpening_restores_what_the_scale_lost);
    return summary();
}
