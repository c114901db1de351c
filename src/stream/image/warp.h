/* Affine maps between the model's grid and the frame, and moving planes along them. */
#ifndef SUNDER_STREAM_IMAGE_WARP_H
#define SUNDER_STREAM_IMAGE_WARP_H

#include "stream/image/grid.h"

/* How far a point moves: by `shift` cells, plus `linear` times its place from the centre. All zero
 * leaves the picture alone. */
typedef struct Warp {
    float shift[2];
    float linear[2][2];
} Warp;

typedef struct Point {
    float x, y;
} Point;

/* Maps a point of a plane that has `density` entries to a cell, each way. */
static inline Point warp_point(const Warp *warp, const Plane *plane, float density, Point p)
{
    const float x = p.x - 0.5f * (float)(plane->width - 1),
                y = p.y - 0.5f * (float)(plane->height - 1);
    return (Point){p.x + density * warp->shift[0] + warp->linear[0][0] * x + warp->linear[0][1] * y,
                   p.y + density * warp->shift[1] + warp->linear[1][0] * x +
                       warp->linear[1][1] * y};
}

static inline bool warp_moves(const Warp *warp)
{
    return warp->shift[0] != 0 || warp->shift[1] != 0 || warp->linear[0][0] != 0 ||
           warp->linear[0][1] != 0 || warp->linear[1][0] != 0 || warp->linear[1][1] != 0;
}

/* a + share (b - a) */
Warp sdr_warp_mix(const Warp *a, const Warp *b, float share);
/* a - b: near enough the map from where b puts a point to where a does. */
Warp sdr_warp_difference(const Warp *a, const Warp *b);
Warp sdr_warp_inverse(const Warp *warp);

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
