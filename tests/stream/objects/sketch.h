/* Scenes that are quickly drawn, and what the library makes of them. Lengths are in pixels. */
#ifndef SUNDER_TESTS_SKETCH_H
#define SUNDER_TESTS_SKETCH_H

#include <stdbool.h>

#include "sunder/objects.h"

enum { WIDTH = 256, HEIGHT = 192, MOST_KEPT = 64 };

typedef struct Sketch {
    double time;
    uint8_t luma[HEIGHT][WIDTH];
} Sketch;

/* Draws on a sketch that has its time and the plain scene. */
typedef void Drawing(Sketch *sketch);

/* The scene of a camera that has turned by so many pixels. */
void draw_scene(Sketch *sketch, int pan);

/* Brings back the plain scene between two columns, so that it hides what was drawn there. */
void draw_pillar(Sketch *sketch, int left, int right);

/* A striped oval of about this luma, by its middle. */
void draw_thing(Sketch *sketch, double x, double y, double width, double height, int luma);

void draw_line(Sketch *sketch, double x0, double y0, double x1, double y1, int width, int luma);
void blur_sketch(Sketch *sketch, int radius);

/* From `from` at `start` seconds to `to` at `end`, and level before and after. */
double between(const Sketch *sketch, double start, double end, double from, double to);

/* Zeros give 10 frames a second from a camera, with the default settings. */
typedef struct Take {
    Drawing *drawing;
    double seconds, fps;
    bool file;
    const SunderSettings *settings;
    void (*prepare)(Sunder *sunder); /* adds zones and lines */
    void (*watch)(const SunderTracks *tracks);
} Take;

typedef struct Outcome {
    int counts[SUNDER_EVENT_LINE_CROSS + 1];
    SunderEvent events[SUNDER_EVENT_LINE_CROSS + 1][MOST_KEPT]; /* the first of each type */
} Outcome;

/* Valid until the next call. */
const Outcome *film(Take take);

#endif
