#include "stream/image/warp.h"

#include <math.h>
#include <string.h>

Warp sdr_warp_mix(const Warp *a, const Warp *b, float share)
{
    Warp mixed;
    for (int i = 0; i < WARP_TERMS; i++)
        mixed.terms[i] = a->terms[i] + share * (b->terms[i] - a->terms[i]);
    return mixed;
}

Warp sdr_warp_difference(const Warp *a, const Warp *b)
{
    Warp difference;
    for (int i = 0; i < WARP_TERMS; i++)
        difference.terms[i] = a->terms[i] - b->terms[i];
    return difference;
}

/* In homogeneous coordinates. */
typedef struct Homography {
    double at[3][3];
} Homography;

static Homography homography_of(const Warp *w)
{
    return (Homography){{{1.0 + w->linear[0][0], w->linear[0][1], w->shift[0]},
                         {w->linear[1][0], 1.0 + w->linear[1][1], w->shift[1]},
                         {-w->keystone[0], -w->keystone[1], 1}}};
}

static Warp warp_of(const Homography *h)
{
    Warp warp;
    for (int i = 0; i < 2; i++) {
        warp.shift[i] = (float)(h->at[i][2] / h->at[2][2]);
        warp.keystone[i] = (float)(-h->at[2][i] / h->at[2][2]);
        for (int j = 0; j < 2; j++)
            warp.linear[i][j] = (float)(h->at[i][j] / h->at[2][2] - (i == j));
    }
    return warp;
}

/* The adjugate will do, since the scale is free. */
Warp sdr_warp_inverse(const Warp *warp)
{
    const Homography h = homography_of(warp);
    Homography adjugate;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double *a = h.at[(j + 1) % 3], *b = h.at[(j + 2) % 3];
            adjugate.at[i][j] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
        }
    return warp_of(&adjugate);
}

Warp sdr_warp_compose(const Warp *a, const Warp *b)
{
    const Homography left = homography_of(a), right = homography_of(b);
    Homography product = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                product.at[i][j] += left.at[i][k] * right.at[k][j];
    return warp_of(&product);
}

float sdr_warp_distance(const Grid *grid, const Warp *a, const Warp *b)
{
    const Warp d = b ? sdr_warp_difference(a, b) : *a;
    const float corner[2] = {(float)grid->width / 2, (float)grid->height / 2};
    const float growth = fabsf(d.keystone[0]) * corner[0] + fabsf(d.keystone[1]) * corner[1];
    float farthest = 0;
    for (int i = 0; i < 2; i++)
        farthest = maxf(farthest, fabsf(d.shift[i]) + fabsf(d.linear[i][0]) * corner[0] +
                                      fabsf(d.linear[i][1]) * corner[1] + growth * corner[i]);
    return farthest;
}

/* The parabola through both ends and the middle. */
Course sdr_warp_course(const Grid *grid, const Plane *plane, const Warp *warp, int y)
{
    const float width = (float)plane->width, density = width / (float)grid->width;
    const Point first = warp_point(warp, plane, density, (Point){0, (float)y});
    const Point middle = warp_point(warp, plane, density, (Point){width / 2, (float)y});
    const Point last = warp_point(warp, plane, density, (Point){width, (float)y});
    const float bend = 2 * (first.x - 2 * middle.x + last.x) / (width * width);
    return (Course){
        first, {(last.x - first.x) / width - bend * width, (last.y - first.y) / width}, bend};
}

typedef struct Span {
    int start, end;
} Span;

typedef struct Area {
    float left, top, right, bottom;
} Area;

/* Nothing is stretched over a bar. */
static float inset(int bar, float density, float rim)
{
    return bar ? (float)bar * density + maxf(rim, 0) : rim;
}

/* What a plane has of the picture, less a rim. */
static Area picture_in(const Grid *grid, const Plane *plane, float rim)
{
    const Bars *bars = &grid->bars;
    const float density = (float)plane->width / (float)grid->width;
    return (Area){inset(bars->left, density, rim), inset(bars->top, density, rim),
                  (float)plane->width - inset(bars->right, density, rim),
                  (float)plane->height - inset(bars->bottom, density, rim)};
}

static bool lies_in(const Area *area, Point p)
{
    const float u = p.x + 0.5f, v = p.y + 0.5f;
    return u >= area->left && v >= area->top && u <= area->right && v <= area->bottom;
}

/* The part of row y that lies in the picture, less one rim, and that the warp keeps there, less
 * another. */
static Span visible_span(const Grid *grid, const Plane *plane, const Warp *warp, int y,
                         float own_rim, float rim)
{
    const Area own = picture_in(grid, plane, own_rim), seen = picture_in(grid, plane, rim);
    if (!lies_in(&own, (Point){own.left, (float)y}))
        return (Span){0};
    const Course course = sdr_warp_course(grid, plane, warp, y);
    Span span = {(int)own.left, (int)own.right};
    while (span.start < span.end && !lies_in(&seen, course_at(&course, span.start)))
        span.start++;
    while (span.start < span.end && !lies_in(&seen, course_at(&course, span.end - 1)))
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
    const Span span = visible_span(grid, in, warp, y, 0, (float)-slack);
    memcpy(out, outside, (size_t)span.start);
    memcpy(out + span.end, outside + span.end, (size_t)(in->width - span.end));
}

void sdr_warp_row(const Grid *grid, uint8_t *out, const Plane *in, const Warp *warp, int y)
{
    const Course course = sdr_warp_course(grid, in, warp, y);
    const Path path = {fixed(course.first.x), fixed(course.first.y), fixed(course.step.x),
                       fixed(course.step.y), fixed(course.bend * 65536)};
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
        const Span span = visible_span(grid, luma, m->warp, line, 0, 0);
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
    const float reach = (float)grid->reach;
    for (int y = 0; y < flags->height; y++) {
        const Span span = visible_span(grid, flags, warp, y, own_rim ? reach : 0, reach + 0.5f);
        memset(plane_row_out(flags, y), value, (size_t)span.start);
        memset(plane_row_out(flags, y) + span.end, value, (size_t)(flags->width - span.end));
    }
}
