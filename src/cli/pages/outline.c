#include "outline.h"

#include <math.h>
#include <stdlib.h>

#define TOLERANCE 1.2 /* pixels: more than the stairs of a straight edge stray from it */

typedef struct Corner {
    int x, y;
} Corner;

typedef struct Tracer {
    const uint8_t *mask;
    int width, height;
    uint8_t *passed; /* for each pixel, whether its upper edge is part of a polygon */
    Corner *corners;
    size_t count, room;
} Tracer;

static bool is_set(const Tracer *tracer, int x, int y)
{
    return x >= 0 && y >= 0 && x < tracer->width && y < tracer->height &&
           tracer->mask[(ptrdiff_t)y * tracer->width + x];
}

/* The pixel to the right of the edge that leaves a corner in this direction. */
static bool is_set_beside(const Tracer *tracer, Corner at, int dx, int dy)
{
    return is_set(tracer, at.x + (dx - dy - 1) / 2, at.y + (dx + dy - 1) / 2);
}

static bool add_corner(Tracer *tracer, Corner corner)
{
    if (tracer->count == tracer->room) {
        Corner *more = reallocarray(tracer->corners, 2 * tracer->room + 64, sizeof *more);
        if (!more)
            return false;
        tracer->corners = more;
        tracer->room = 2 * tracer->room + 64;
    }
    tracer->corners[tracer->count++] = corner;
    return true;
}

/* Walks between the pixels with the mask on its right, until it is back. */
static bool trace(Tracer *tracer, Corner start)
{
    Corner at = start;
    int dx = 1, dy = 0;
    tracer->count = 0;
    do {
        if (!add_corner(tracer, at))
            return false;
        if (dx == 1)
            tracer->passed[(ptrdiff_t)at.y * tracer->width + at.x] = true;
        at = (Corner){at.x + dx, at.y + dy};
        const int turn =
            !is_set_beside(tracer, at, dx, dy) ? 1 : -is_set_beside(tracer, at, dy, -dx);
        const int old_dx = dx;
        dx = turn ? -turn * dy : dx;
        dy = turn ? turn * old_dx : dy;
    } while (at.x != start.x || at.y != start.y || dx != 1);
    return add_corner(tracer, start);
}

static double distance(Corner point, Corner from, Corner to)
{
    const double x = point.x - from.x, y = point.y - from.y;
    const double dx = to.x - from.x, dy = to.y - from.y;
    const double along = fmin(fmax((x * dx + y * dy) / fmax(dx * dx + dy * dy, 1), 0), 1);
    return hypot(x - along * dx, y - along * dy);
}

/* Douglas and Peucker's rule: the far end moves to the corner that strays most, while any does. */
static const Corner *next_vertex(const Corner *from, const Corner *to)
{
    for (;;) {
        const Corner *worst = NULL;
        double most = TOLERANCE;
        for (const Corner *corner = from + 1; corner < to; corner++) {
            const double strays = distance(*corner, *from, *to);
            worst = strays > most ? corner : worst;
            most = fmax(most, strays);
        }
        if (!worst)
            return to;
        to = worst;
    }
}

/* Returns the points that it took. */
static int put_polygon(Json *polygons, const Tracer *tracer, SunderBox box, int room)
{
    Json polygon = json_new_array();
    const Corner *at = tracer->corners, *last = at + tracer->count - 1;
    int count = 0;
    for (; at < last && count < room; at = next_vertex(at, last), count++) {
        json_put_int(&polygon, NULL, box.x + at->x);
        json_put_int(&polygon, NULL, box.y + at->y);
    }
    if (at == last)
        json_put_child(polygons, NULL, polygon);
    else
        json_object_put(polygon.root);
    return count;
}

Json outline_to_json(const uint8_t *mask, SunderBox box)
{
    const int width = box.width, height = box.height;
    Tracer tracer = {mask, width, height, .passed = calloc((size_t)width, (size_t)height)};
    Json polygons = json_new_array();
    bool ok = tracer.passed != NULL;
    int room = OUTLINE_POINTS;
    for (int y = 0; y < height; y++)
        for (int x = 0; ok && room && x < width; x++)
            if (is_set(&tracer, x, y) && !is_set(&tracer, x, y - 1) &&
                !tracer.passed[(ptrdiff_t)y * width + x] && (ok = trace(&tracer, (Corner){x, y})))
                room -= put_polygon(&polygons, &tracer, box, room);
    polygons.failed |= !ok;
    free(tracer.passed);
    free(tracer.corners);
    return polygons;
}
