#include "footage.h"

#include <math.h>
#include <stdlib.h>

#include "base/clamp.h"
#include "base/random.h"

/* The world repeats after SIDE texels; a picture is TEXELS high. */
enum { SIDE = 512, TEXELS = 120, GRAINS = 1 << 14 };

static const float FIGURE_Y = 0.55f, FIGURE_WIDTH = 0.09f, FIGURE_HEIGHT = 0.2f; /* centre, radii */
static const float SENSOR_NOISE = 2;

typedef struct Colour {
    float y, u, v; /* above black, and from grey */
} Colour;

typedef struct World {
    Colour texels[SIDE][SIDE];
    float grain[GRAINS];
} World;

/* In -1..1. */
static float hash(int x, int y, int seed)
{
    Random random = {(uint64_t)(uint32_t)x << 40 ^ (uint64_t)(uint32_t)y << 20 ^ (uint32_t)seed};
    return 2 * (float)random_uniform(&random) - 1;
}

static float smooth_noise(int x, int y, int period, int seed)
{
    const int i = x / period, j = y / period, wrap = SIDE / period;
    const float u = (float)(x % period) / (float)period, v = (float)(y % period) / (float)period;
    const float top = hash(i, j, seed) * (1 - u) + hash((i + 1) % wrap, j, seed) * u;
    const float bottom =
        hash(i, (j + 1) % wrap, seed) * (1 - u) + hash((i + 1) % wrap, (j + 1) % wrap, seed) * u;
    return top + (bottom - top) * v;
}

/* Tiles of different shades under broad stains and a fine grain. */
static World *the_world(void)
{
    static World world;
    if (world.grain[0] != 0)
        return &world;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            world.texels[y][x] =
                (Colour){115 + 22 * hash(x / 32, y / 16, 1) + 25 * smooth_noise(x, y, 64, 2) +
                             16 * smooth_noise(x, y, 4, 3),
                         7 * hash(x / 32, y / 16, 4), 7 * smooth_noise(x, y, 32, 5)};
    Random random = {1};
    for (int i = 0; i < GRAINS; i++)
        world.grain[i] = (float)random_normal(&random);
    return &world;
}

Footage footage_open(int width, int height)
{
    const size_t pixels = (size_t)width * (size_t)height;
    const int half = (width + 1) / 2;
    const size_t samples = (size_t)half * (size_t)((height + 1) / 2);
    const Footage footage = {
        width,
        height,
        {{malloc(pixels), malloc(samples), malloc(samples)}, {width, half, half}},
        malloc(pixels),
        malloc(pixels),
        the_world()};
    if (!footage.picture.data[0] || !footage.picture.data[1] || !footage.picture.data[2] ||
        !footage.truth || !footage.clean)
        abort();
    return footage;
}

void footage_close(Footage *footage)
{
    for (int c = 0; c < 3; c++)
        free(footage->picture.data[c]);
    free(footage->truth);
    free(footage->clean);
}

static Colour mix(Colour a, Colour b, float t)
{
    return (Colour){a.y + (b.y - a.y) * t, a.u + (b.u - a.u) * t, a.v + (b.v - a.v) * t};
}

static Colour scaled(Colour a, float gain)
{
    return (Colour){a.y * gain, a.u * gain, a.v * gain};
}

static Colour ground(const World *world, const Shot *shot, float x, float y)
{
    const float t = (float)shot->time;
    if (shot->sky != 0 && y < 0.35f) {
        const float off = hypotf(x - 0.25f * t + 0.6f, y - 0.17f) / 0.07f;
        return (Colour){165 + shot->sky * expf(-off * off), 12, -6};
    }
    float leaves = 0;
    if (shot->sway != 0 && y < 0.3f) {
        const float at = x + shot->sway * sinf(5 * t + 9 * y) * (0.6f + 0.4f * sinf(0.9f * t));
        leaves =
            sinf(70 * at + 3 * sinf(40 * y)) * sinf(60 * y + 2 * sinf(31 * at)) > 0.2f ? 0.6f : 0;
    }
    const float u = x * TEXELS + SIDE + 171 * (float)shot->view,
                v = y * TEXELS + SIDE + 203 * (float)shot->view;
    const int i = (int)u % SIDE, j = (int)v % SIDE, right = (i + 1) % SIDE, below = (j + 1) % SIDE;
    const float across = u - (float)(int)u;
    Colour colour =
        mix(mix(world->texels[j][i], world->texels[j][right], across),
            mix(world->texels[below][i], world->texels[below][right], across), v - (float)(int)v);
    if (shot->waves != 0 && y > 0.4f)
        colour.y += shot->waves * sinf(150 * y + 7 * t + 4 * sinf(23 * x + 3 * t)) *
                    sinf(37 * x - 5 * t + 11 * y);
    return scaled(colour, 1 - leaves);
}

static bool in_ellipse(float x, float y, float width, float height)
{
    return x * x / (width * width) + y * y / (height * height) < 1;
}

/* A red striped coat over dark trousers; to a thermal camera, all warm. */
static Colour clothes(const Shot *shot, float y)
{
    const float stripe = (int)((y + 1) * 25) % 2 ? 12 : -12;
    if (shot->sensor == SENSOR_THERMAL)
        return (Colour){.y = 260 + stripe};
    return y < 0.03f ? (Colour){55 + stripe, -12, 35} : (Colour){25 + stripe / 3, 10, -5};
}

static float light_at(const Shot *shot, float x, float y)
{
    float light = (1 - shot->dim) * (x < 0.45f + 0.2f * y ? 1 + shot->lamp : 1);
    if (shot->cloud != 0)
        light *=
            1 - shot->cloud *
                    expf(-((x - shot->cloud_x) * (x - shot->cloud_x) + (y - 0.5f) * (y - 0.5f)) /
                         0.15f);
    return light;
}

static Colour sensed(const Shot *shot, Colour colour)
{
    if (shot->covered)
        return (Colour){.y = 6};
    if (shot->sensor == SENSOR_INFRARED) /* dyes and leaves reflect it differently */
        colour.y += 25 + 2 * colour.u;
    if (shot->sensor == SENSOR_THERMAL)
        colour.y = 50 + colour.y / 4;
    colour = mix(colour, (Colour){.y = 180}, shot->haze);
    colour.y += shot->glare;
    return shot->sensor == SENSOR_COLOUR ? colour : (Colour){.y = colour.y};
}

static uint8_t byte(float value)
{
    return (uint8_t)clampf(value + 0.5f, 0, 255);
}

/* Each square of a falling sheet holds one flake, off its middle. */
static bool in_flake(const Shot *shot, float x, float y)
{
    static const float SQUARE = 0.2f, SPEED = 0.7f;
    const float u = x / SQUARE, v = (y - SPEED * (float)shot->time) / SQUARE;
    const int i = (int)floorf(u), j = (int)floorf(v);
    return hypotf(u - (float)i - 0.5f - 0.3f * hash(i, j, 1),
                  v - (float)j - 0.5f - 0.3f * hash(i, j, 2)) < shot->snow / SQUARE;
}

static void draw_pixel(Footage *f, const Shot *shot, int px, int py, int seed, const float *grain)
{
    const float unit = 1 / ((float)f->height * (1 + shot->zoom));
    static const float FOCAL_LENGTH = 1.2f;
    const float u = ((float)px - (float)f->width / 2) * unit,
                v = ((float)py - (float)f->height / 2) * unit;
    const float sine = shot->turn != 0 ? sinf(shot->turn) : 0,
                cosine = shot->turn != 0 ? cosf(shot->turn) : 1;
    const float depth = cosine - u * sine / FOCAL_LENGTH;
    const float x = (u * cosine + FOCAL_LENGTH * sine) / depth +
                    (float)f->width / (float)f->height / 2 + shot->pan_x;
    const float y = v / depth + 0.5f + shot->pan_y;
    const float light = light_at(shot, x, y), dx = x - shot->figure_x, dy = y - FIGURE_Y;
    const bool barred = (float)imin(px, f->width - 1 - px) < shot->bars * (float)f->height;
    const Colour clean = barred ? (Colour){0} : ground(f->world, shot, x, y);

    Colour colour = clean;
    const float size = 1 + shot->figure_growth;
    const bool figure =
        shot->figure && !barred && in_ellipse(dx, dy, size * FIGURE_WIDTH, size * FIGURE_HEIGHT);
    if (figure)
        colour = clothes(shot, dy);
    else if (shot->figure && in_ellipse(dx - 0.2f, dy - 0.17f, 0.24f, 0.07f) && shot->shadow != 0)
        colour = scaled(clean, 1 - shot->shadow);
    else if (shot->figure && in_ellipse(dx - 0.25f, dy - 0.17f, 0.3f, 0.03f) &&
             shot->hard_shadow != 0)
        colour = (Colour){115 * (1 - shot->hard_shadow), 0, 0};
    else if (shot->figure && in_ellipse(dx, 2 * FIGURE_HEIGHT - dy, FIGURE_WIDTH, FIGURE_HEIGHT))
        colour = mix(clean, clothes(shot, 2 * FIGURE_HEIGHT - dy), shot->reflection);
    colour = sensed(shot, scaled(colour, light));

    if (shot->blocks != 0)
        colour.y += shot->blocks * hash(px / 8, py / 8, seed);
    if (shot->snow != 0 && in_flake(shot, x, y))
        colour = (Colour){215, 0, 0};
    if (shot->rain != 0 && hash(px, (py + px * 3) / 5, seed) > 1 - 2 * shot->rain)
        colour.y += 70;
    if ((float)(f->height - 1 - py) < shot->glitch * (float)f->height)
        colour = (Colour){110 + 110 * hash(px / 8, py / 8, seed), 60 * hash(px / 16, py / 16, seed),
                          -40};

    const float noise = barred ? 0 : SENSOR_NOISE + shot->noise;
    f->truth[py * f->width + px] = figure && !shot->covered ? 255 : 0;
    f->clean[py * f->width + px] = byte(16 + sensed(shot, scaled(clean, light)).y);
    f->picture.data[0][py * f->width + px] = byte(16 + colour.y + noise * grain[0]);
    if (px % 2 || py % 2)
        return;
    const ptrdiff_t at = py / 2 * f->picture.stride[1] + px / 2;
    const float speckle = shot->sensor == SENSOR_COLOUR ? noise / 3 : 0;
    f->picture.data[1][at] = byte(128 + colour.u + speckle * grain[1]);
    f->picture.data[2][at] = byte(128 + colour.v + speckle * grain[2]);
}

void footage_draw(Footage *footage, const Shot *shot)
{
    const int seed = (int)lrint(shot->time * 1000);
    Random random = {(uint64_t)seed};
    for (int y = 0; y < footage->height; y++)
        for (int x = 0; x < footage->width; x++)
            draw_pixel(footage, shot, x, y, seed,
                       footage->world->grain + random_below(&random, GRAINS - 2));
}
