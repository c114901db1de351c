#include "sketch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../play.h"
#include "base/clamp.h"
#include "base/random.h"

enum { WORLD = 4 * WIDTH, GRAINS = 1 << 16 };

static const uint8_t *world_row(int y)
{
    static uint8_t world[HEIGHT][WORLD];
    if (!world[0][0]) {
        Footage footage = footage_open(WORLD, HEIGHT);
        footage_draw(&footage, &(Shot){.dim = 0.25f});
        for (int row = 0; row < HEIGHT; row++) /* askew, so that no two views have the same edges */
            for (int x = 0; x < WORLD; x++)
                world[row][x] =
                    (uint8_t)(footage.clean[(row + x / 5) % HEIGHT * WORLD + x] * 3 / 2 - 35);
        footage_close(&footage);
    }
    return world[y];
}

void draw_scene(Sketch *sketch, int pan)
{
    for (int y = 0; y < HEIGHT; y++)
        memcpy(sketch->luma[y], world_row(y) + pan, WIDTH);
}

void draw_pillar(Sketch *sketch, int left, int right)
{
    for (int y = 0; y < HEIGHT; y++)
        memcpy(sketch->luma[y] + left, world_row(y) + left, (size_t)(right - left));
}

static void put(Sketch *sketch, int x, int y, int luma)
{
    if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT)
        sketch->luma[y][x] = (uint8_t)iclamp(luma, 0, 255);
}

void draw_thing(Sketch *sketch, double x, double y, double width, double height, int luma)
{
    for (int j = (int)(y - height / 2); j <= (int)(y + height / 2); j++)
        for (int i = (int)(x - width / 2); i <= (int)(x + width / 2); i++) {
            const double u = 2 * (i + 0.5 - x) / width, v = 2 * (j + 0.5 - y) / height;
            if (u * u + v * v < 1)
                put(sketch, i, j, luma + ((int)(3 * (u + v) + 8) % 2 ? 10 : -10));
        }
}

void draw_line(Sketch *sketch, double x0, double y0, double x1, double y1, int width, int luma)
{
    const int steps = 1 + (int)hypot(x1 - x0, y1 - y0);
    for (int step = 0; step <= steps; step++)
        for (int i = 0; i < width * width; i++)
            put(sketch, (int)(x0 + (x1 - x0) * step / steps) + i % width,
                (int)(y0 + (y1 - y0) * step / steps) + i / width, luma);
}

/* Each pass is along one axis, and writes its result transposed. */
static void blur_rows(uint8_t *out, const uint8_t *in, int width, int height, int radius)
{
    for (int y = 0; y < height; y++, in += width)
        for (int x = 0; x < width; x++) {
            int sum = radius;
            for (int i = x - radius; i <= x + radius; i++)
                sum += in[iclamp(i, 0, width - 1)];
            out[x * height + y] = (uint8_t)(sum / (2 * radius + 1));
        }
}

void blur_sketch(Sketch *sketch, int radius)
{
    static uint8_t turned[WIDTH * HEIGHT];
    if (!radius)
        return;
    blur_rows(turned, (const uint8_t *)sketch->luma, WIDTH, HEIGHT, radius);
    blur_rows((uint8_t *)sketch->luma, turned, HEIGHT, WIDTH, radius);
}

double between(const Sketch *sketch, double start, double end, double from, double to)
{
    return from + (to - from) * fmin(fmax((sketch->time - start) / (end - start), 0), 1);
}

static SunderPicture shoot(const Take *take, int frame)
{
    static Sketch sketch;
    static int8_t grain[GRAINS + WIDTH * HEIGHT];
    static bool grainy;
    Random random = {(uint64_t)frame};
    for (size_t i = 0; !grainy && i < sizeof grain; i++)
        grain[i] = (int8_t)lrint(2 * random_normal(&random));
    grainy = true;

    sketch.time = frame / take->fps;
    draw_scene(&sketch, 0);
    take->drawing(&sketch);
    uint8_t *luma = (uint8_t *)sketch.luma;
    const int8_t *noise = grain + random_below(&random, GRAINS);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        luma[i] = (uint8_t)iclamp(luma[i] + noise[i], 0, 255);
    return (SunderPicture){{luma}, {WIDTH}};
}

static void collect(Outcome *outcome, Sunder *sunder, const Take *take)
{
    for (const SunderTracks *tracks; sunder_next_tracks(sunder, &tracks) == SUNDER_OK;)
        if (take->watch)
            take->watch(tracks);
    for (const SunderEvent *event; sunder_next_event(sunder, &event) == SUNDER_OK;)
        if (outcome->counts[event->type]++ < MOST_KEPT)
            outcome->events[event->type][outcome->counts[event->type] - 1] = *event;
}

const Outcome *film(Take take)
{
    static Outcome outcome;
    memset(&outcome, 0, sizeof outcome);
    take.fps = take.fps > 0 ? take.fps : 10;
    const int frames = (int)lrint(take.seconds * take.fps);
    Sunder *sunder = open_stream(take.settings, WIDTH, HEIGHT);
    sunder_track(sunder, take.file ? SUNDER_FILE_DELAY : SUNDER_CAMERA_DELAY);
    if (take.prepare)
        take.prepare(sunder);
    if (take.file)
        sunder_survey(sunder, 0, take.seconds);
    for (int frame = 0; frame < frames; frame++) {
        for (double earliest, latest;
             sunder_next_sample(sunder, &earliest, &latest) == SUNDER_OK;) {
            const int wanted = (int)ceil(earliest * take.fps - 1e-4);
            const SunderPicture picture = shoot(&take, wanted);
            sunder_add_sample(sunder, wanted < frames ? &picture : NULL, wanted / take.fps);
        }
        const SunderPicture picture = shoot(&take, frame);
        const SunderResult *result;
        if (sunder_send(sunder, &picture, frame / take.fps) || sunder_receive(sunder, &result))
            abort();
        collect(&outcome, sunder, &take);
    }
    sunder_flush(sunder);
    collect(&outcome, sunder, &take);
    sunder_close(&sunder);
    return &outcome;
}
