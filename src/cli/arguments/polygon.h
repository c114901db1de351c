/* Areas of a picture, as text: "10,20 200,20 200,90; 50%,0 100%,10%".
 *
 * A point is x,y from the top left, in pixels or as percentages. Three or more points make a
 * polygon, and two are the corners of a rectangle. A semicolon or a new line starts the next, and
 * # starts a comment. Commas between points and brackets around them are allowed. */
#ifndef SUNDER_CLI_ARGUMENTS_POLYGON_H
#define SUNDER_CLI_ARGUMENTS_POLYGON_H

#include <stdbool.h>
#include <stdint.h>

enum { POLYGON_MAX_POINTS = 1024 };

typedef struct Point {
    double x, y;
} Point;

typedef struct PolygonFault {
    const char *problem;
    const char *where; /* in the text */
    int line;
} PolygonFault;

/* Sets to 255 the pixels whose centre is inside, by the even-odd rule. `mask` has `width` bytes a
 * row, or is NULL to check the text only. A polygon outside the picture is a fault. */
bool polygons_draw(const char *text, uint8_t *mask, int width, int height, PolygonFault *fault);

/* A line's two points, of which some part must lie within the picture. With a width of 0, only the
 * text is checked. */
bool segment_read(const char *text, int width, int height, Point *from, Point *to,
                  PolygonFault *fault);

#endif
