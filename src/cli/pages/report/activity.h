/* When and where things moved in an input, in a fixed amount of memory. */
#ifndef SUNDER_CLI_PAGES_REPORT_ACTIVITY_H
#define SUNDER_CLI_PAGES_REPORT_ACTIVITY_H

#include <libavutil/frame.h>

#include "cli/common/json.h"

enum { TIMELINE_BARS = 512, MAP_SIDE = 96 };

/* Starts as zeros. Its bars grow wider as the footage grows longer. */
typedef struct Timeline {
    double start, end;        /* of the footage */
    double step;              /* seconds a bar; 0 before the first span */
    int peaks[TIMELINE_BARS]; /* the most pixels in motion */
} Timeline;

/* Spans come in the order of their times. */
void timeline_add(Timeline *timeline, double from, double to, int pixels);
Json timeline_to_json(const Timeline *timeline);

/* Adds that of a later stretch. False if the JSON is none. */
bool timeline_add_json(Timeline *timeline, const json_object *json);

typedef struct MotionMap {
    int columns, rows;
    double seconds[MAP_SIDE * MAP_SIDE]; /* for which each cell was foreground */
} MotionMap;

void motion_map_init(MotionMap *map, int width, int height);
void motion_map_add(MotionMap *map, const AVFrame *mask, double seconds);
Json motion_map_to_json(const MotionMap *map);
bool motion_map_add_json(MotionMap *map, const json_object *json);

/* The seconds of the busiest cell. */
double motion_map_peak(const MotionMap *map);

/* As grey: the square root of each cell's share of the peak, so that a lone walker still shows. */
bool motion_map_draw(const MotionMap *map, AVFrame *frame);

#endif
