#include "activity.h"

#include <libavutil/common.h>
#include <math.h>

#define FIRST_STEP 0.125 /* seconds; doubles exactly */
#define MAX_SECONDS 1e12 /* beyond any footage */

enum { SAMPLES = 2 }; /* of the mask, along each side of a cell */

static int bar_at(const Timeline *timeline, double time)
{
    return (int)av_clipd((time - timeline->start) / timeline->step, 0, TIMELINE_BARS - 1);
}

static void widen(Timeline *timeline)
{
    int *peaks = timeline->peaks;
    for (ptrdiff_t i = 0; i < TIMELINE_BARS; i++)
        peaks[i] = 2 * i < TIMELINE_BARS ? FFMAX(peaks[2 * i], peaks[2 * i + 1]) : 0;
    timeline->step *= 2;
}

void timeline_add(Timeline *timeline, double from, double to, int pixels)
{
    if (timeline->step == 0) {
        timeline->start = from;
        timeline->step = FIRST_STEP;
    }
    timeline->end = fmax(timeline->end, to);
    while (timeline->end - timeline->start >= TIMELINE_BARS * timeline->step)
        widen(timeline);
    for (int bar = bar_at(timeline, from); pixels && bar <= bar_at(timeline, to); bar++)
        timeline->peaks[bar] = FFMAX(timeline->peaks[bar], pixels);
}

Json timeline_to_json(const Timeline *timeline)
{
    Json json = json_new_object(), peaks = json_new_array();
    json_put_seconds(&json, "start", timeline->start);
    json_put_seconds(&json, "end", timeline->end);
    json_put_seconds(&json, "step", timeline->step);
    int count = TIMELINE_BARS;
    while (count && !timeline->peaks[count - 1])
        count--;
    for (int i = 0; i < count; i++)
        json_put_int(&peaks, NULL, timeline->peaks[i]);
    json_put_child(&json, "peaks", peaks);
    return json;
}

static bool get_seconds(const json_object *json, const char *key, double *seconds)
{
    const json_object *value = json_object_object_get(json, key);
    *seconds = json_object_get_double(value);
    return value && *seconds >= 0 && *seconds <= MAX_SECONDS;
}

bool timeline_add_json(Timeline *timeline, const json_object *json)
{
    const json_object *peaks = json_object_object_get(json, "peaks");
    double start, end, step;
    if (!get_seconds(json, "start", &start) || !get_seconds(json, "end", &end) ||
        !get_seconds(json, "step", &step) || !json_object_is_type(peaks, json_type_array))
        return false;
    timeline_add(timeline, start, end, 0);
    for (size_t i = 0; i < json_object_array_length(peaks); i++) {
        const double middle = fmin(start + ((double)i + 0.5) * step, end);
        timeline_add(timeline, middle - step / 4, fmin(middle + step / 4, end),
                     json_object_get_int(json_object_array_get_idx(peaks, i)));
    }
    return true;
}

void motion_map_init(MotionMap *map, int width, int height)
{
    const int longer = FFMAX(width, height), side = FFMIN(longer, MAP_SIDE);
    *map = (MotionMap){.columns = FFMAX(width * side / longer, 1),
                       .rows = FFMAX(height * side / longer, 1)};
}

void motion_map_add(MotionMap *map, const AVFrame *mask, double seconds)
{
    const int across = SAMPLES * map->columns, down = SAMPLES * map->rows;
    const double weight = seconds / (SAMPLES * SAMPLES);
    int places[SAMPLES * MAP_SIDE];
    for (int x = 0; x < across; x++)
        places[x] = (2 * x + 1) * mask->width / (2 * across);
    for (int y = 0; y < down; y++) {
        const ptrdiff_t line = (2 * y + 1) * mask->height / (2 * down);
        const uint8_t *row = mask->data[0] + line * mask->linesize[0];
        for (int x = 0; x < across; x++)
            if (row[places[x]])
                map->seconds[y / SAMPLES * map->columns + x / SAMPLES] += weight;
    }
}

Json motion_map_to_json(const MotionMap *map)
{
    Json milliseconds = json_new_array();
    for (int i = 0; i < map->columns * map->rows; i++)
        json_put_int(&milliseconds, NULL, llround(1000 * map->seconds[i]));
    return milliseconds;
}

bool motion_map_add_json(MotionMap *map, const json_object *json)
{
    const size_t cells = (size_t)map->columns * (size_t)map->rows;
    if (!json_object_is_type(json, json_type_array) || json_object_array_length(json) != cells)
        return false;
    for (size_t i = 0; i < cells; i++) {
        const int64_t milliseconds = json_object_get_int64(json_object_array_get_idx(json, i));
        map->seconds[i] += av_clipd((double)milliseconds / 1000, 0, MAX_SECONDS);
    }
    return true;
}

double motion_map_peak(const MotionMap *map)
{
    double peak = 0;
    for (int i = 0; i < map->columns * map->rows; i++)
        peak = FFMAX(peak, map->seconds[i]);
    return peak;
}

bool motion_map_draw(const MotionMap *map, AVFrame *frame)
{
    frame->format = AV_PIX_FMT_GRAY8;
    frame->width = map->columns;
    frame->height = map->rows;
    if (av_frame_get_buffer(frame, 0) < 0)
        return false;
    const double peak = motion_map_peak(map);
    for (int y = 0; y < map->rows; y++) {
        uint8_t *row = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
        for (int x = 0; x < map->columns; x++)
            row[x] =
                peak > 0 ? (uint8_t)(255 * sqrt(map->seconds[y * map->columns + x] / peak)) : 0;
    }
    return true;
}
