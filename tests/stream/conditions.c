/* A figure has to be found, and nothing else, under each condition that troubles a detector. */
#include <math.h>

#include "check.h"
#include "play.h"

static const double ENTRY = 3, CHANGE = 5, END = 9; /* seconds */

static float after(const Shot *shot, double time)
{
    return shot->time > time ? (float)(shot->time - time) : 0;
}

static void plain(Shot *shot)
{
    (void)shot;
}

static void dusk(Shot *shot)
{
    shot->dim = 0.07f * after(shot, 1);
}

static void exposure(Shot *shot)
{
    shot->glare = 35 * sinf(1.5f * (float)shot->time);
}

static void lights_off(Shot *shot)
{
    shot->dim = shot->time >= CHANGE ? 0.55f : 0;
}

static void lamp(Shot *shot)
{
    shot->lamp = shot->time >= CHANGE ? 0.5f : 0;
}

static void cloud(Shot *shot)
{
    shot->cloud = 0.45f;
    shot->cloud_x = 0.5f * after(shot, 2) - 1;
}

static void sky(Shot *shot)
{
    shot->sky = 60;
}

static void water(Shot *shot)
{
    shot->waves = 30;
}

static void leaves(Shot *shot)
{
    shot->sway = 0.03f;
}

static void rain(Shot *shot)
{
    shot->rain = shot->time >= 2 ? 0.015f : 0;
}

static void snow(Shot *shot)
{
    shot->snow = shot->time >= 1 ? 0.02f : 0;
}

static void dark_noise(Shot *shot)
{
    shot->dim = 0.65f;
    shot->noise = 7;
}

static void pulses(Shot *shot)
{
    shot->blocks = fmod(shot->time, 1) < 0.01 ? 12 : 0;
}

static void shadow(Shot *shot)
{
    shot->shadow = 0.45f;
}

static void hard_shadow(Shot *shot)
{
    shot->hard_shadow = 0.7f;
}

static void fog(Shot *shot)
{
    shot->haze = 0.85f;
}

static void noisy_fog(Shot *shot)
{
    shot->haze = 0.85f;
    shot->noise = 2;
}

static void far_away(Shot *shot)
{
    shot->figure_growth = -0.82f;
}

static void reflection(Shot *shot)
{
    shot->reflection = 0.3f;
}

static void shake(Shot *shot)
{
    shot->pan_x = 0.03f * sinf(19 * (float)shot->time);
    shot->pan_y = 0.025f * cosf(13 * (float)shot->time);
}

static void pan(Shot *shot)
{
    shot->pan_x = 0.12f * after(shot, 2) - 0.5f;
}

static void turn(Shot *shot)
{
    shot->turn = 0.07f * after(shot, 2) - 0.3f;
}

static void pan_in_bars(Shot *shot)
{
    pan(shot);
    shot->bars = 0.15f;
}

static void zoom_in(Shot *shot)
{
    shot->zoom = 0.06f * after(shot, 2);
}

static void zoom_out(Shot *shot)
{
    shot->zoom = -0.04f * after(shot, 2);
}

static void grey(Shot *shot)
{
    shot->sensor = SENSOR_GREY;
}

static void infrared(Shot *shot)
{
    shot->sensor = shot->time >= CHANGE ? SENSOR_INFRARED : SENSOR_COLOUR;
}

static void thermal(Shot *shot)
{
    shot->sensor = SENSOR_THERMAL;
}

typedef struct Condition {
    const char *name;
    Script *script;
    double least_f;
    double most_error; /* of the background, in levels */
} Condition;

static const Condition CONDITIONS[] = {
    {"plain", plain, 0.95, 1.5},
    {"dusk", dusk, 0.95, 1.5},
    {"exposure", exposure, 0.95, 1.5},
    {"lights off", lights_off, 0.93, 1.5},
    {"lamp", lamp, 0.93, 10},
    {"cloud", cloud, 0.9, 4},
    {"sky", sky, 0.93, 5},
    {"water", water, 0.95, 12},
    {"leaves", leaves, 0.93, 18},
    {"rain", rain, 0.93, 2.5},
    {"snow", snow, 0.93, 2.5},
    {"dark noise", dark_noise, 0.92, 2.5},
    {"pulses", pulses, 0.93, 1.5},
    {"shadow", shadow, 0.95, 2.5},
    {"hard shadow", hard_shadow, 0.93, 1.5},
    {"fog", fog, 0.9, 1.5},
    {"noisy fog", noisy_fog, 0.7, 2},
    {"far away", far_away, 0.7, 1.5},
    {"reflection", reflection, 0.95, 2.5},
    {"shake", shake, 0.93, 3.5},
    {"pan", pan, 0.93, 2.5},
    {"turn", turn, 0.93, 2.5},
    {"pan in bars", pan_in_bars, 0.93, 2.5},
    {"zoom in", zoom_in, 0.9, 4},
    {"zoom out", zoom_out, 0.9, 4},
    {"grey", grey, 0.93, 1.5},
    {"infrared", infrared, 0.9, 5},
    {"thermal", thermal, 0.93, 1.5},
};

static const Condition *current;

static void with_figure(Shot *shot)
{
    current->script(shot);
    walk(shot, ENTRY);
}

static void a_figure_is_found(void)
{
    for (current = CONDITIONS; current < CONDITIONS + sizeof CONDITIONS / sizeof *CONDITIONS;
         current++) {
        const Score score = play((Play){with_figure, .end = END, .scored = ENTRY});
        printf("     %-11s F %.3f, background off by %.1f\n", current->name, score.f, score.error);
        CHECKF(score.f >= current->least_f, "%s: F is too low", current->name);
        CHECKF(score.error <= current->most_error, "%s: the background is off", current->name);
        CHECKF(score.counts[SUNDER_EVENT_MOTION_END] == 1, "%s: not one event", current->name);
        CHECKF(!score.counts[SUNDER_EVENT_SCENE_CHANGE], "%s: a scene change", current->name);
    }
}

static void an_empty_scene_raises_no_event(void)
{
    for (current = CONDITIONS; current < CONDITIONS + sizeof CONDITIONS / sizeof *CONDITIONS;
         current++) {
        const Score score = play((Play){current->script, .end = END - 2});
        const SunderEvent *first = score.events[SUNDER_EVENT_MOTION_END];
        CHECKF(!score.counts[SUNDER_EVENT_MOTION_END], "%s: motion from %.1f to %.1f s",
               current->name, first->start, first->end);
    }
}

static void any_frame_rate_works(void)
{
    static const double RATES[] = {1, 2, 5, 30, 60};
    static const Condition DUSK = {.script = dusk};
    current = &DUSK;
    for (size_t i = 0; i < sizeof RATES / sizeof *RATES; i++) {
        const Score score =
            play((Play){with_figure, .end = END - 2, .scored = ENTRY, .fps = RATES[i]});
        CHECKF(score.f >= 0.93 && score.counts[SUNDER_EVENT_MOTION_END] == 1,
               "%g fps: F %.3f, %d events", RATES[i], score.f,
               score.counts[SUNDER_EVENT_MOTION_END]);
    }
}

static void swing(Shot *shot)
{
    shot->turn = fminf(after(shot, 4), 0.5f) - 0.25f;
    walk(shot, 1);
}

static void a_quick_turn_is_followed(void)
{
    const Score score = play((Play){swing, .end = 7, .scored = 4});
    CHECKF(score.f > 0.93 && !score.counts[SUNDER_EVENT_SCENE_CHANGE], "F %.3f", score.f);
}

static void turn_then_spray(Shot *shot)
{
    shot->turn = fminf(0.5f * after(shot, 2), 0.25f);
    shot->noise = shot->time > 2.4 ? 20 : 0;
    shot->waves = 3 * shot->noise;
    walk(shot, 8);
}

static void a_turn_ends_even_if_few_landmarks_come_back(void)
{
    const Score score = play((Play){turn_then_spray, .end = 12});
    const int count = score.counts[SUNDER_EVENT_MOTION_END];
    CHECK(count && score.events[SUNDER_EVENT_MOTION_END][count - 1].end > 11);
}

static void lost_behind_a_giant(Shot *shot)
{
    shot->pan_x = 0.12f * (float)shot->time - 0.5f;
    shot->view = shot->time > 5;
    shot->figure = shot->time > 3 && shot->time < 5.1;
    shot->figure_x = 0.6f * after(shot, 3) - 0.4f;
    shot->figure_growth = 2;
}

static void a_pan_that_loses_its_way_starts_anew(void)
{
    const Score score = play((Play){lost_behind_a_giant, .end = 9, .scored = 6.5});
    CHECKF(score.false_share < 0.01, "%.3f is falsely masked", score.false_share);
}

static void the_background_is_steadier_than_the_sensor(void)
{
    current = CONDITIONS;
    const Score score = play((Play){with_figure, .end = END, .scored = ENTRY});
    CHECKF(score.flicker < 0.6, "flicker of %.2f levels", score.flicker);
}

int main(void)
{
    RUN(a_figure_is_found);
    RUN(an_empty_scene_raises_no_event);
    RUN(any_frame_rate_works);
    RUN(a_quick_turn_is_followed);
    RUN(a_turn_ends_even_if_few_landmarks_come_back);
    RUN(a_pan_that_loses_its_way_starts_anew);
    RUN(the_background_is_steadier_than_the_sensor);
    return summary();
}
