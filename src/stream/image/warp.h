/* Projective maps between the model's grid and the frame, and moving planes along them. */
#ifndef SUNDER_STREAM_IMAGE_WARP_H
#define SUNDER_STREAM_IMAGE_WARP_H

#include "stream/image/grid.h"

enum { WARP_TERMS = 8 };

/* A point at p cells from the centre goes to (p + linear p + shift) / (1 - keystone . p). All zero
 * leaves the picture alone. The keystone is that of a camera which turns. */
typedef union Warp {
    struct {
        float shift[2];
        float linear[2][2];
        float keystone[2];
    };
    float terms[WARP_TERMS];
} Warp;

typedef struct Point {
    float x, y;
} Point;

/* Maps a point of a plane that has `density` entries to a cell, each way. */
static inline Point warp_point(const Warp *warp, const Plane *plane, float density, Point p)
{
    const float x = p.x - 0.5f * (float)(plane->width - 1),
                y = p.y - 0.5f * (float)(plane->height - 1);
    const float nearer = warp->keystone[0] * x + warp->keystone[1] * y;
    const float dx = density * warp->shift[0] + warp->linear[0][0] * x + warp->linear[0][1] * y;
    const float dy = density * warp->shift[1] + warp->linear[1][0] * x + warp->linear[1][1] * y;
    const float growth = nearer / (density - nearer);
    return (Point){p.x + dx + growth * (x + dx), p.y + dy + growth * (y + dy)};
}

static inline bool warp_moves(const Warp *warp)
{
    for (int i = 0; i < WARP_TERMS; i++)
        if (warp->terms[i] != 0)
            return true;
    return false;
}

/* Where the entries of a row go: entry x to first + x step, and x squared times `bend` across. */
typedef struct Course {
    Point first, step;
    float bend;
} Course;

Course sdr_warp_course(const Grid *grid, const Plane *plane, const Warp *warp, int y);

static inline Point course_at(const Course *course, int entry)
{
    const float x = (float)entry;
    return (Point){course->first.x + x * (course->step.x + x * course->bend),
                   course->first.y + x * course->step.y};
}

/* a + share (b - a) */
Warp sdr_warp_mix(const Warp *a, const Warp *b, float share);
/* a - b: near enough the map from where b puts a point to where a does. */
Warp sdr_warp_difference(const Warp *a, const Warp *b);
Warp sdr_warp_inverse(const Warp *warp);
/* p goes to a(b(p)). */
Warp sdr_warp_compose(const Warp *a, const Warp *b);

/* The farthest that the two maps put any cell apart, along either axis. `b` may be NULL. */
float sdr_warp_distance(const Grid *grid, const Warp *a, const Warp *b);

/* Row y of `in` as seen through the warp: out(p) = in(warp(p)). Where that falls outside, it takes
 * the nearest edge. */
void sdr_warp_row(const Grid *grid, uint8_t *out, const Plane *in, const Warp *warp, int y);

/* Takes the row `outside` instead, for what falls more than `slack` entries outside. */
void sdr_fill_outside(const Grid *grid, uint8_t *out, const Plane *in, const Warp *warp, int y,
                      const uint8_t *outside, int slack);

/* Brings a frame onto the model's grid; what it does not show is taken from the background. */
void sdr_warp_frame(const Grid *grid, Frame *out, const Frame *in, const Warp *warp,
                    const Plane background[CHANNELS]);

/* Sets the cells of `flags` that the frame does not show to `value`. The frame's rim
 * counts as unseen, and the plane's if `own_rim` is set: many cameras put a dark line there, which
 * does not move with the view. */
void sdr_mark_unseen(const Grid *grid, Plane *flags, const Warp *warp, int value, bool own_rim);

#endif
