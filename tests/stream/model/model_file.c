/* Saved models. The arguments are a model of each format, which every release has to open. */
#include <math.h>
#include <string.h>
#include <zlib.h>

#include "check.h"
#include "play.h"

enum { WIDTH = 48, HEIGHT = 36, VERSION_AT = 8, BODY_AT = 32 };

typedef struct Model {
    uint8_t *bytes;
    size_t size;
} Model;

static void scene(Shot *shot)
{
    walk(shot, 1);
    shot->waves = 15;
    shot->dim = 0.2f + 0.15f * sinf((float)shot->time);
}

static Model save(const Sunder *sunder)
{
    const Model model = {malloc(sunder_model_size(sunder)), sunder_model_size(sunder)};
    REQUIRE(sunder_save_model(sunder, model.bytes, model.size) == SUNDER_OK);
    return model;
}

static Model learn(int width, int height)
{
    Sunder *sunder = open_stream(NULL, width, height);
    play((Play){scene, .end = 5, .width = width, .height = height, .sunder = sunder});
    const Model model = save(sunder);
    sunder_close(&sunder);
    return model;
}

static SunderStatus try_load(Model model, const SunderSettings *settings, int width)
{
    Sunder *sunder = open_stream(settings, width, HEIGHT);
    const SunderStatus status = sunder_load_model(sunder, model.bytes, model.size);
    sunder_close(&sunder);
    return status;
}

static void reseal(Model model)
{
    const uLong sum = crc32_z(0, model.bytes, model.size - 4);
    for (size_t i = 0; i < 4; i++)
        model.bytes[model.size - 4 + i] = (uint8_t)(sum >> 8 * i);
}

static void a_loaded_model_goes_on_like_an_unbroken_run(void)
{
    const Model model = learn(160, 120);
    Sunder *sunder = open_stream(NULL, 160, 120);
    CHECK(sunder_load_model(sunder, model.bytes, model.size) == SUNDER_OK);
    const Score resumed = play((Play){scene, .start = 5, .end = 8, .sunder = sunder});
    const Score unbroken = play((Play){scene, .end = 8, .scored = 5});
    CHECKF(unbroken.f > 0.9 && fabs(resumed.f - unbroken.f) < 0.01, "F %.3f, not %.3f", resumed.f,
           unbroken.f);
    sunder_close(&sunder);
    free(model.bytes);
}

static void damage_is_refused_and_changes_nothing(void)
{
    Sunder *sunder = open_stream(NULL, WIDTH, HEIGHT);
    play((Play){scene, .end = 2, .width = WIDTH, .height = HEIGHT, .sunder = sunder});
    const Model before = save(sunder), model = learn(WIDTH, HEIGHT);
    for (size_t at = 0; at < model.size; at += 1 + at / 16) {
        CHECK(sunder_load_model(sunder, model.bytes, at) == SUNDER_ERR_DATA);
        model.bytes[at] ^= 4;
        CHECK(sunder_load_model(sunder, model.bytes, model.size) == SUNDER_ERR_DATA);
        model.bytes[at] ^= 4;
    }
    memset(model.bytes + model.size / 2 / 4 * 4, 255, 4); /* not a number, under a good checksum */
    reseal(model);
    CHECK(sunder_load_model(sunder, model.bytes, model.size) == SUNDER_ERR_DATA);

    const Model after = save(sunder);
    CHECK(!memcmp(before.bytes, after.bytes, before.size));
    sunder_close(&sunder);
    free(before.bytes);
    free(after.bytes);
    free(model.bytes);
}

static void a_model_for_something_else_says_so(void)
{
    const Model model = learn(WIDTH, HEIGHT);
    SunderSettings settings = default_settings();
    CHECK(try_load(model, NULL, WIDTH + 2) == SUNDER_ERR_MISMATCH);
    settings.rank = 1;
    CHECK(try_load(model, &settings, WIDTH) == SUNDER_ERR_MISMATCH);
    settings.rank = 8;
    CHECK(try_load(model, &settings, WIDTH) == SUNDER_OK);
    model.bytes[VERSION_AT] = 200;
    reseal(model);
    CHECK(try_load(model, NULL, WIDTH) == SUNDER_ERR_UNSUPPORTED);
    free(model.bytes);
}

static void a_frozen_model_learns_nothing(void)
{
    enum { LIGHT_BYTES = 4 * (6 + 3), CHECKSUM = 4 };
    Sunder *sunder = open_stream(NULL, 160, 120);
    play((Play){scene, .end = 4, .sunder = sunder});
    sunder_freeze(sunder, 1);
    const Model before = save(sunder);
    CHECK(play((Play){scene, .start = 4, .end = 7, .sunder = sunder}).f > 0.9);
    const Model after = save(sunder);
    const size_t learned = BODY_AT + LIGHT_BYTES;
    CHECK(!memcmp(before.bytes + learned, after.bytes + learned, before.size - learned - CHECKSUM));
    sunder_close(&sunder);
    free(before.bytes);
    free(after.bytes);
}

static void parks_and_leaves(Shot *shot)
{
    shot->figure = shot->time > 3;
    shot->figure_x = (float)(0.6 - 0.3 * fmax(6 - shot->time, 0) + 0.6 * fmax(shot->time - 14, 0));
}

/* The planes of the replaced background are the last in the file. */
static void what_was_absorbed_over_outlasts_a_restart(void)
{
    enum { PLANES = 3 * 80 * 60, CHECKSUM = 4 };
    SunderSettings settings = default_settings();
    settings.absorb_after = 4;
    Sunder *first = open_stream(&settings, 160, 120), *second = open_stream(&settings, 160, 120);
    play((Play){parks_and_leaves, .end = 13, .sunder = first});
    const Model model = save(first);
    int remembered = 0;
    for (size_t i = model.size - CHECKSUM - PLANES; i < model.size - CHECKSUM; i++)
        remembered += abs((int8_t)model.bytes[i]) > 3;
    CHECK(remembered > 150 && sunder_load_model(second, model.bytes, model.size) == SUNDER_OK);
    const Score score =
        play((Play){parks_and_leaves, .start = 13, .end = 17, .scored = 15.5, .sunder = second});
    CHECKF(score.false_share < 1e-3 && score.error < 1.5, "off by %.1f", score.error);
    const Model after = save(second);
    int left = 0;
    for (size_t i = after.size - CHECKSUM - PLANES; i < after.size - CHECKSUM; i++)
        left += abs((int8_t)after.bytes[i]) > 3;
    CHECKF(left < remembered / 4, "%d of %d are left", left, remembered);
    sunder_close(&first);
    sunder_close(&second);
    free(model.bytes);
    free(after.bytes);
}

/* The file was saved by learn(WIDTH, HEIGHT). The figure is in the very first frame after it. */
static void check_released(const char *released_model)
{
    static uint8_t bytes[1 << 17];
    FILE *file = fopen(released_model, "rb");
    REQUIRE(file);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);

    Sunder *sunder = open_stream(NULL, WIDTH, HEIGHT);
    CHECK(sunder_load_model(sunder, bytes, size) == SUNDER_OK);
    const Score score = play(
        (Play){scene, .start = 5, .end = 5.5, .width = WIDTH, .height = HEIGHT, .sunder = sunder});
    CHECKF(score.f > 0.75 && score.error < 8, "%s: F %.3f, off by %.1f", released_model, score.f,
           score.error);
    sunder_close(&sunder);
}

static char **released_models;

static void every_format_still_opens(void)
{
    for (char **path = released_models; *path; path++)
        check_released(*path);
}

int main(int argc, char **argv)
{
    REQUIRE(argc > 1);
    released_models = argv + 1;
    RUN(a_loaded_model_goes_on_like_an_unbroken_run);
    RUN(damage_is_refused_and_changes_nothing);
    RUN(a_model_for_something_else_says_so);
    RUN(a_frozen_model_learns_nothing);
    RUN(every_format_still_opens);
    RUN(what_was_absorbed_over_outlasts_a_restart);
    return summary();
}
