/* Boxes that lie anywhere between the cells. */
#ifndef SUNDER_STREAM_OBJECTS_RECT_H
#define SUNDER_STREAM_OBJECTS_RECT_H

#include <math.h>

#include "stream/image/blobs.h"
#include "stream/image/warp.h"

typedef struct Rect {
    float left, top, right, bottom;
} Rect;

static inline Rect rect_of(const Blob *blob)
{
    return (Rect){(float)blob->left, (float)blob->top, (float)blob->right, (float)blob->bottom};
}

static inline Rect rect_around(Point centre, Point size)
{
    return (Rect){centre.x - size.x / 2, centre.y - size.y / 2, centre.x + size.x / 2,
                  centre.y + size.y / 2};
}

static inline Point centre_of(Rect r)
{
    return (Point){(r.left + r.right) / 2, (r.top + r.bottom) / 2};
}

static inline Point size_of(Rect r)
{
    return (Point){r.right - r.left, r.bottom - r.top};
}

static inline float area_of(Rect r)
{
    return maxf(r.right - r.left, 0) * maxf(r.bottom - r.top, 0);
}

static inline Rect rect_union(Rect a, Rect b)
{
    return (Rect){minf(a.left, b.left), minf(a.top, b.top), maxf(a.right, b.right),
                  maxf(a.bottom, b.bottom)};
}

static inline Rect rect_overlap(Rect a, Rect b)
{
    return (Rect){maxf(a.left, b.left), maxf(a.top, b.top), minf(a.right, b.right),
                  minf(a.bottom, b.bottom)};
}

static inline bool rects_meet(Rect a, Rect b)
{
    return (a.left < b.right) & (b.left < a.right) & (a.top < b.bottom) & (b.top < a.bottom);
}

/* The share of `a` that lies in `b`. */
static inline float share_within(Rect a, Rect b)
{
    return area_of(rect_overlap(a, b)) / area_of(a);
}

static inline Rect rect_widened(Rect r, float x, float y)
{
    return (Rect){r.left - x, r.top - y, r.right + x, r.bottom + y};
}

static inline Rect rect_moved(Rect r, Point by)
{
    return (Rect){r.left + by.x, r.top + by.y, r.right + by.x, r.bottom + by.y};
}

static inline float mixf(float a, float b, float share)
{
    return a + share * (b - a);
}

static inline Rect rect_mix(Rect a, Rect b, float share)
{
    return (Rect){mixf(a.left, b.left, share), mixf(a.top, b.top, share),
                  mixf(a.right, b.right, share), mixf(a.bottom, b.bottom, share)};
}

static inline float length_of(float x, float y)
{
    return sqrtf(x * x + y * y);
}

static inline Point point_moved(Point p, Point by)
{
    return (Point){p.x + by.x, p.y + by.y};
}

/* How far the warp moves a point of the plane. */
static inline Point displacement(const Warp *warp, const Plane *cells, Point p)
{
    const Point to = warp_point(warp, cells, 1, p);
    return (Point){to.x - p.x, to.y - p.y};
}

static inline float distance(Point a, Point b)
{
    return length_of(a.x - b.x, a.y - b.y);
}

#endif
