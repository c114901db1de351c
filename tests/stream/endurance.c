/* 100,000 frames of days and nights leave the model finite and as good as it began. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "play.h"

enum { WIDTH = 96, HEIGHT = 72, FRAMES = 100000, FPS = 15, LOOP = 1500 };

/* Repeats every LOOP frames. */
static void day(Shot *shot)
{
    const double turn = 2 * M_PI * shot->time * FPS / LOOP;
    walk(shot, -10.0 / 3 - 0.25 / 0.3);
    shot->dim = (float)(0.3 - 0.3 * cos(turn));
    shot->lamp = cos(3 * turn) < -0.5 ? 0.4f : 0;
    shot->cloud = (float)(0.15 - 0.15 * cos(7 * turn));
    shot->cloud_x = (float)(0.7 + 0.5 * sin(2 * turn));
    shot->waves = 8;
}

static Score play_day(Sunder *sunder)
{
    return play(
        (Play){day, .end = (double)LOOP / FPS, .width = WIDTH, .height = HEIGHT, .sunder = sunder});
}

static void the_model_lasts(void)
{
    static Footage frames[LOOP];
    for (int i = 0; i < LOOP; i++) {
        Shot shot = {.time = (double)i / FPS};
        day(&shot);
        frames[i] = footage_open(WIDTH, HEIGHT);
        footage_draw(&frames[i], &shot);
    }

    Sunder *sunder = open_stream(NULL, WIDTH, HEIGHT);
    play_day(sunder);
    const Score early = play_day(sunder);
    for (int i = 0; i < FRAMES / LOOP * LOOP; i++) {
        const SunderResult *result;
        REQUIRE(sunder_send(sunder, &frames[i % LOOP].picture, (double)i / FPS) == SUNDER_OK);
        REQUIRE(sunder_receive(sunder, &result) == SUNDER_OK);
    }
    sunder_flush(sunder);
    const Score late = play_day(sunder);
    printf("     F %.3f, then %.3f; off by %.2f, then %.2f\n", early.f, late.f, early.error,
           late.error);
    CHECK(early.f > 0.85 && late.f > early.f - 0.01 && late.error < early.error * 1.1);

    /* Saving clamps to a million; a sound model is nowhere near. */
    const size_t size = sunder_model_size(sunder), floats = (size_t)WIDTH * HEIGHT / 4 * 19;
    uint8_t *bytes = malloc(size);
    REQUIRE(sunder_save_model(sunder, bytes, size) == SUNDER_OK);
    const uint8_t *fields = bytes + size - 4 - (size_t)WIDTH * HEIGHT * 11 / 4 - 8 - 4 * floats;
    for (size_t i = 0; i < floats; i++) {
        float value;
        memcpy(&value, fields + 4 * i, sizeof value);
        REQUIRE(fabsf(value) < 2e5f);
    }
    free(bytes);
    sunder_close(&sunder);
    for (int i = 0; i < LOOP; i++)
        footage_close(&frames[i]);
}

int main(void)
{
    RUN(the_model_lasts);
    return summary();
}
