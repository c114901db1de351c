/* --zone NAME=AREA and --line 'NAME=x,y x,y'. Each kind is numbered from 0 in the order given. */
#ifndef SUNDER_CLI_ARGUMENTS_BORDERS_H
#define SUNDER_CLI_ARGUMENTS_BORDERS_H

#include "cli/common/text.h"
#include "polygon.h"
#include "sunder/objects.h"
#include "video/frame.h"

enum { BORDER_NAME_BYTES = 255 }; /* at most; a name is UTF-8 without control characters */

/* The zones, or the lines. Starts as zeros. */
typedef struct BorderList {
    TextList typed;
    TextList names, shapes; /* the two halves of each */
} BorderList;

typedef struct Zone {
    const char *name;
    SunderBox box; /* around it */
    uint8_t *mask; /* of that box, box.width bytes a row: 255 inside */
} Zone;

typedef struct Line {
    const char *name;
    Point from, to; /* either may lie outside the picture */
} Line;

/* As they lie in one input's picture. Starts as zeros; the names are those of the lists. */
typedef struct Borders {
    int width, height;
    int zone_count, line_count;
    Zone zones[SUNDER_MAX_ZONES];
    Line lines[SUNDER_MAX_LINES];
} Borders;

/* Splits what was typed, and checks all that does not depend on the picture's size. */
bool borders_parse(BorderList *zones, BorderList *lines, Error *error);
void border_list_free(BorderList *list);

/* Fails, naming the input, for one that lies outside the picture. Free in either case. */
bool borders_place(Borders *borders, const BorderList *zones, const BorderList *lines,
                   const char *input, const VideoFormat *format, Error *error);
void borders_free(Borders *borders);

/* Hands them to a stream that tracks. */
SunderStatus borders_watch(const Borders *borders, Sunder *sunder);

#endif
