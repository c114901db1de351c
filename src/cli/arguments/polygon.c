#include "polygon.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r"
#define BETWEEN_POINTS BLANKS ",()[]"
#define MAX_COORDINATE 1e6 /* far outside any picture, and exact in a double */

typedef struct Polygon {
    Point points[POLYGON_MAX_POINTS];
    int count;
} Polygon;

static bool take_coordinate(const char **text, int extent, double *value)
{
    const size_t length = strspn(*text, "+-.0123456789");
    if (!length)
        return false;
    char *end;
    *value = strtod(*text, &end);
    if (end != *text + length || fabs(*value) > MAX_COORDINATE)
        return false;
    const bool percent = end[strspn(end, BLANKS)] == '%';
    if (percent)
        *value *= extent / 100.0;
    *text = percent ? strchr(end, '%') + 1 : end;
    return true;
}

static bool take_point(const char **text, int width, int height, Point *point)
{
    const char *p = *text;
    if (!take_coordinate(&p, width, &point->x))
        return false;
    p += strspn(p, BLANKS);
    if (*p++ != ',')
        return false;
    p += strspn(p, BLANKS);
    if (!take_coordinate(&p, height, &point->y) || !strchr(BETWEEN_POINTS ";#\n", *p))
        return false;
    *text = p;
    return true;
}

/* Reads up to the end of the polygon; returns the problem, or NULL. */
static const char *take_points(const char **text, int width, int height, Polygon *polygon)
{
    for (polygon->count = 0;; polygon->count++) {
        const char *between = *text;
        *text += strspn(*text, BETWEEN_POINTS);
        if (strchr(";#\n", **text))
            break;
        /* Without this, "1,5,2,5" could as well be one point with decimal commas. */
        if (polygon->count && *text == between + strspn(between, ","))
            return "expected a space between points";
        const char *close = memchr(between, ']', (size_t)(*text - between));
        if (close && close[1] == ']')
            return "expected a semicolon between polygons";
        if (polygon->count == POLYGON_MAX_POINTS)
            return "too many points in one polygon";
        if (!take_point(text, width, height, &polygon->points[polygon->count]))
            return "expected a point such as 120,45 or 50%,10%";
    }
    return NULL;
}

static const char *take_polygon(const char **text, int width, int height, Polygon *polygon)
{
    const char *problem = take_points(text, width, height, polygon);
    if (problem)
        return problem;
    if (polygon->count == 2) {
        Point *corners = polygon->points;
        corners[2] = corners[1];
        corners[1].y = corners[0].y;
        corners[3] = (Point){corners[0].x, corners[2].y};
        polygon->count = 4;
    }
    return polygon->count == 1 ? "one point is not an area" : NULL;
}

static int compare_reals(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The first column whose centre is at or right of x. */
static int column_from(double x, int width)
{
    return (int)fmin(fmax(ceil(x - 0.5), 0), width);
}

/* Returns whether it covers any pixel. */
static bool fill(const Polygon *polygon, uint8_t *mask, int width, int height)
{
    bool any = false;
    double crossings[POLYGON_MAX_POINTS];
    for (int row = 0; row < height; row++, mask += width) {
        const double y = row + 0.5;
        size_t count = 0;
        for (int i = 0; i < polygon->count; i++) {
            const Point a = polygon->points[i], b = polygon->points[(i + 1) % polygon->count];
            if ((a.y <= y) != (b.y <= y))
                crossings[count++] = a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
        }
        qsort(crossings, count, sizeof *crossings, compare_reals);
        for (size_t i = 0; i + 1 < count; i += 2) {
            const int from = column_from(crossings[i], width);
            const int to = column_from(crossings[i + 1], width);
            memset(mask + from, 255, (size_t)(to - from));
            any |= to > from;
        }
    }
    return any;
}

bool polygons_draw(const char *text, uint8_t *mask, int width, int height, PolygonFault *fault)
{
    Polygon polygon;
    bool any = false;
    *fault = (PolygonFault){.line = 1};
    while (*text) {
        const char *start = text;
        fault->problem = take_polygon(&text, width, height, &polygon);
        fault->where = polygon.count == 1 && strchr(";#\n", *text) ? start : text;
        if (!fault->problem && polygon.count && mask && !fill(&polygon, mask, width, height))
            *fault = (PolygonFault){"this area covers no pixel of the picture", start, fault->line};
        if (fault->problem)
            return false;
        any |= polygon.count > 0;
        if (*text == '#')
            text += strcspn(text, "\n");
        fault->line += *text == '\n';
        text += *text != '\0';
    }
    if (!any)
        *fault = (PolygonFault){"there is no polygon", text, 1};
    return any;
}

/* Narrows [*first, *last] to the shares of the way from a to b that lie between 0 and `extent`. */
static void clip(double a, double b, int extent, double *first, double *last)
{
    if (a != b) {
        const double one = a / (a - b), other = (a - extent) / (a - b);
        *first = fmax(*first, fmin(one, other));
        *last = fmin(*last, fmax(one, other));
    } else if (a <= 0 || a >= extent) {
        *last = -1;
    }
}

static const char *misfit(Point from, Point to, int width, int height)
{
    double first = 0, last = 1;
    clip(from.x, to.x, width, &first, &last);
    clip(from.y, to.y, height, &first, &last);
    return hypot(to.x - from.x, to.y - from.y) < 1 ? "its points are less than a pixel apart"
           : first >= last                         ? "this line lies outside the picture"
                                                   : NULL;
}

bool segment_read(const char *text, int width, int height, Point *from, Point *to,
                  PolygonFault *fault)
{
    Polygon polygon;
    *fault = (PolygonFault){.where = text, .line = 1};
    fault->problem = take_points(&fault->where, width, height, &polygon);
    if (fault->problem)
        return false;
    if (polygon.count != 2 || (*fault->where && *fault->where != '#')) {
        *fault = (PolygonFault){"a line has two points", text, 1};
        return false;
    }
    *from = polygon.points[0];
    *to = polygon.points[1];
    *fault = (PolygonFault){width ? misfit(*from, *to, width, height) : NULL, text, 1};
    return !fault->problem;
}
