#include "stream/image/warp.h"

#include <math.h>
#include <string.h>

Warp sdr_warp_mix(const Warp *a, const Warp *b, float share)
{
    Warp mixed;
    for (int i = 0; i < 2; i++) {
        mixed.shift[i] = a->shift[i] + share * (b->shift[i] - a->shift[i]);
        for (int j = 0; j < 2; j++)
            mixed.linear[i][j] = a->linear[i][j] + share * (b->linear[i][j] - a->linear[i][j]);
    }
    return mixed;
}

Warp sdr_warp_difference(const Warp *a, const Warp *b)
{
    Warp difference = *a;
    for (int i = 0; i < 2; i++) {
        difference.shift[i] -= b->shift[i];
        for (int j = 0; j < 2; j++)
            difference.linear[i][j] -= b->linear[i][j];
    }
    return difference;
}

Warp sdr_warp_inverse(const Warp *warp)
{
    const float a = 1 + warp->linear[0][0], b = warp->linear[0][1];
    const float c = warp->linear[1][0], d = 1 + warp->linear[1][1];
    const float scale = 1 / (a * d - b * c), x = warp->shift[0], y = warp->shift[1];
    return (Warp){{(b * y - d * x) * scale, (c * x - a * y) * scale},
                  {{d * scale - 1, -b * scale}, {-c * scale, a * scale - 1}}};
}

float sdr_warp_distance(const Grid *grid, const Warp *a, const Warp *b)
{
    static const Warp NONE;
    b = b ? b : &NONE;
    float farthest = 0;
    for (int i = 0; i < 2; i++)
        farthest =
            maxf(farthest, fabsf(a->shift[i] - b->shift[i]) +
                               fabsf(a->linear[i][0] - b->linear[i][0]) * (float)grid->width / 2 +
                               fabsf(a->linear[i][1] - b->linear[i][1]) * (float)grid->height / 2);
    return farthest;
}

typedef struct Span {
    int start, end;
} Span;

static Point row_start(const Grid *grid, const Plane *plane, const Warp *warp, int y)
{
    return warp_point(warp, plane, (float)plane->width / (float)grid->width, (Point){0, (float)y});
}

static bool lies_in(const Plane *plane, const Warp *warp, Point first, float rim, int x)
{
    const float u = first.x + (float)x * (1 + warp->linear[0][0]) + 0.5f;
    const float v = first.y + (float)x * warp->linear[1][0] + 0.5f;
    return u >= rim && v >= rim && u <= (float)plane->width - rim &&
           v <= (float)plane->height - rim;
}

/* The part of a row that the warp keeps inside the plane, less a rim. */
static Span visible_span(const Plane *plane, const Warp *warp, Point first, float rim)
{
    Span span = {0, plane->width};
    while (span.start < span.end && !lies_in(plane, warp, first, rim, span.start))
        span.start++;
    while (span.start < span.end && !lies_in(plane, warp, first, rim, span.end - 1))
        span.end--;
    return span;
}

static int32_t fixed(float value)
{
    return (int32_t)lrintf(value * 65536);
}

void sdr_fill_outside(const Grid *grid, uint8_t *out, const Plane *in, const Warp *warp, int y,
                      const uint8_t *outside, int slack)
{
    const Span span = visible_span(in, warp, row_start(grid, in, warp, y), (float)-slack);
    memcpy(out, outside, (size_t)span.start);
    memcpy(out + span.end, outside + span.end, (size_t)(in->width - span.end));
}

void sdr_warp_row(const Grid *grid, uint8_t *out, const Plane *in, const Warp *warp, int y)
{
    const Point first = row_start(grid, in, warp, y);
    const Path path = {fixed(first.x), fixed(first.y), fixed(1 + warp->linear[0][0]),
                       fixed(warp->linear[1][0])};
    grid->dsp.resample(out, in->data, in->stride, in->width, in->height, path, in->width);
}

typedef struct Moving {
    Frame *out;
    const Frame *in;
    const Warp *warp;
    const Plane *background;
} Moving;

static void move_row(const Grid *grid, const void *arg, int y)
{
    const Moving *m = arg;
    for (int line = 2 * y; line < 2 * y + 2; line++) {
        const Plane *luma = &m->in->luma;
        uint8_t *out = plane_row_out(&m->out->luma, line);
        const uint8_t *known = plane_row(&m->background[0], y);
        const Span span = visible_span(luma, m->warp, row_start(grid, luma, m->warp, line), 0);
        sdr_warp_row(grid, out, luma, m->warp, line);
        for (int x = 0; x < span.start; x++)
            out[x] = known[x / 2];
        for (int x = span.end; x < luma->width; x++)
            out[x] = known[x / 2];
    }
    sdr_frame_average(&grid->dsp, m->out, y);
    for (int c = 1; c < CHANNELS; c++) {
        uint8_t *out = plane_row_out(&m->out->cells[c], y);
        sdr_warp_row(grid, out, &m->in->cells[c], m->warp, y);
        sdr_fill_outside(grid, out, &m->in->cells[c], m->warp, y, plane_row(&m->background[c], y),
                         0);
    }
}

void sdr_warp_frame(const Grid *grid, Frame *out, const Frame *in, const Warp *warp,
                    const Plane background[CHANNELS])
{
    sdr_each_row(grid, move_row, &(Moving){out, in, warp, background});
}

void sdr_mark_unseen(const Grid *grid, Plane *flags, const Warp *warp, int value, bool own_rim)
{
    const int rim = own_rim ? grid->reach : 0;
    for (int y = 0; y < flags->height; y++) {
        Span span =
            visible_span(flags, warp, row_start(grid, flags, warp, y), (float)grid->reach + 0.5f);
        span = (Span){imax(span.start, rim), imin(span.end, flags->width - rim)};
        if (y < rim || y >= flags->height - rim || span.end < span.start)
            span = (Span){0};
        memset(plane_row_out(flags, y), value, (size_t)span.start);
        memset(plane_row_out(flags, y) + span.end, value, (size_t)(flags->width - span.end));
    }
}
