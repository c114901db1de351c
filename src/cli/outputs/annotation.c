#include "annotation.h"

#include <inttypes.h>
#include <libavutil/common.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/common/message.h"
#include "video/draw/font.h"
#include "video/draw/paint.h"

#define TRAIL_SECONDS 6.0 /* a longer trail only clutters a busy scene */
#define HIDDEN_OPACITY 0.45
#define PLATE_OPACITY 0.85

enum {
    LINES_PER_LABEL = 30, /* of the picture: legible in one of the preview's four panes */
    LEAST_LABEL = 14,     /* pixels */
    LABEL_PER_STROKE = 14,
    ZONE_TINT = 36, /* of 255 */
    ZONE_RGB = 0x4cc9f0,
    LINE_RGB = 0xffffff,
    TEXT_RGB = 0x101014,
};

/* Light enough for dark text, and unlike the zones, the lines and the mask's green. */
static const uint32_t OBJECT_RGB[] = {0xffb000, 0xff6fb5, 0xa99bff, 0xff7a52,
                                      0xf5ec42, 0x5ef0d0, 0xe387ff};

struct Annotation {
    const Borders *borders;
    const VideoFormat *format;
    Font *font; /* or NULL */
    int label_height, thickness;
    Stencil zones[SUNDER_MAX_ZONES]; /* each from the even corner of its box */
};

static bool is_inside(const Zone *zone, int x, int y)
{
    return x >= 0 && y >= 0 && x < zone->box.width && y < zone->box.height &&
           zone->mask[(size_t)y * (size_t)zone->box.width + (size_t)x];
}

/* A tint, with a solid line along the inside of its edge. */
static bool cut_stencil(Stencil *stencil, const Zone *zone, int thickness)
{
    const int left = zone->box.x % 2, top = zone->box.y % 2;
    stencil->width = FFALIGN(left + zone->box.width, 2);
    stencil->height = FFALIGN(top + zone->box.height, 2);
    if (!(stencil->cover = calloc((size_t)stencil->width, (size_t)stencil->height)))
        return false;
    for (int y = 0; y < zone->box.height; y++) {
        uint8_t *out = stencil->cover + (ptrdiff_t)(top + y) * stencil->width + left;
        for (int x = 0; x < zone->box.width; x++) {
            const bool deep =
                is_inside(zone, x - thickness, y) && is_inside(zone, x + thickness, y) &&
                is_inside(zone, x, y - thickness) && is_inside(zone, x, y + thickness);
            out[x] = !is_inside(zone, x, y) ? 0 : deep ? ZONE_TINT : 255;
        }
    }
    return true;
}

Annotation *annotation_new(const Borders *borders, const VideoFormat *format)
{
    static atomic_bool advised;
    Annotation *annotation = malloc(sizeof *annotation);
    if (!annotation)
        return NULL;
    const int label = FFMAX(FFMIN(format->width, format->height) / LINES_PER_LABEL, LEAST_LABEL);
    *annotation = (Annotation){borders, format, font_open(), FFALIGN(label, 2),
                               .thickness = 1 + label / LABEL_PER_STROKE};
    if (!annotation->font && !atomic_exchange(&advised, true))
        message_note(FONT_ADVICE);
    for (int i = 0; annotation && i < borders->zone_count; i++)
        if (!cut_stencil(&annotation->zones[i], &borders->zones[i], annotation->thickness))
            annotation_free(&annotation);
    return annotation;
}

void annotation_free(Annotation **handle)
{
    Annotation *annotation = *handle;
    if (!annotation)
        return;
    for (int i = 0; i < SUNDER_MAX_ZONES; i++)
        free(annotation->zones[i].cover);
    font_close(&annotation->font);
    free(annotation);
    *handle = NULL;
}

/* With its top left corner at `at`, or as near as the picture allows. */
static void draw_label(Annotation *annotation, AVFrame *frame, const char *text, Point at,
                       uint32_t rgb, double opacity)
{
    const Stencil *letters = font_set(annotation->font, text, annotation->label_height);
    if (!letters)
        return;
    const int left = (int)fmax(fmin(at.x, frame->width - letters->width), 0) & ~1;
    const int top = (int)fmax(fmin(at.y, frame->height - letters->height), 0) & ~1;
    paint_plate(frame, paint_of(annotation->format, rgb, PLATE_OPACITY * opacity), left, top,
                letters->width, letters->height);
    paint_stencil(frame, paint_of(annotation->format, TEXT_RGB, 1), letters, left, top);
}

static void draw_stroke(const Annotation *annotation, AVFrame *frame, Point from, Point to,
                        uint32_t rgb, double opacity)
{
    paint_stroke(frame, paint_of(annotation->format, rgb, opacity), annotation->thickness, from.x,
                 from.y, to.x, to.y);
}

/* Its name stands at its topmost pixel, which lies on it whatever its shape. */
static void draw_zone(Annotation *annotation, AVFrame *frame, int number)
{
    const Zone *zone = &annotation->borders->zones[number];
    paint_stencil(frame, paint_of(annotation->format, ZONE_RGB, 1), &annotation->zones[number],
                  zone->box.x & ~1, zone->box.y & ~1);
    int first = 0;
    while (!zone->mask[first])
        first++;
    draw_label(annotation, frame, zone->name, (Point){zone->box.x + first, zone->box.y}, ZONE_RGB,
               1);
}

/* As an arrow, since `left` and `right` are as seen along it. */
static void draw_line(Annotation *annotation, AVFrame *frame, const Line *line)
{
    const Point from = line->from, to = line->to;
    const double barb = annotation->label_height / 2.0 / hypot(to.x - from.x, to.y - from.y);
    const Point back = {barb * (from.x - to.x), barb * (from.y - to.y)};
    const Point tails[] = {from,
                           {to.x + back.x - back.y / 2, to.y + back.y + back.x / 2},
                           {to.x + back.x + back.y / 2, to.y + back.y - back.x / 2}};
    const Paint shade = paint_of(annotation->format, TEXT_RGB, HIDDEN_OPACITY);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(tails); i++) /* so that it shows on snow */
        paint_stroke(frame, shade, annotation->thickness + 2, tails[i].x, tails[i].y, to.x, to.y);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(tails); i++)
        draw_stroke(annotation, frame, tails[i], to, LINE_RGB, 1);
    draw_label(annotation, frame, line->name, from, LINE_RGB, 1);
}

static uint32_t rgb_of(const TrackedObject *object)
{
    return OBJECT_RGB[(size_t)(object->id - 1) % FF_ARRAY_ELEMS(OBJECT_RGB)];
}

static void draw_trail(const Annotation *annotation, AVFrame *frame, const TrackedObject *object,
                       double now)
{
    const double oldest = now - TRAIL_SECONDS;
    for (int i = 1; i < object->trail.length; i++) {
        const SunderPlace a = object->trail.places[i - 1], b = object->trail.places[i];
        if (b.time <= oldest)
            continue;
        const double cut = a.time < oldest ? (oldest - a.time) / (b.time - a.time) : 0;
        const Point from = {a.x + cut * (b.x - a.x), a.y + cut * (b.y - a.y)};
        draw_stroke(annotation, frame, from, (Point){b.x, b.y}, rgb_of(object),
                    sqrt((b.time - oldest) / TRAIL_SECONDS));
    }
}

static void draw_object(Annotation *annotation, AVFrame *frame, const TrackedObject *object)
{
    const SunderBox box = object->box;
    const double opacity = object->hidden ? HIDDEN_OPACITY : 1, out = annotation->thickness / 2.0;
    const double left = box.x - out, right = box.x + box.width + out;
    const double top = box.y - out, bottom = box.y + box.height + out;
    const Point corners[] = {{left, top}, {right, top}, {right, bottom}, {left, bottom}};
    for (int i = 0; i < 4; i++)
        draw_stroke(annotation, frame, corners[i], corners[(i + 1) % 4], rgb_of(object), opacity);
    char number[24];
    snprintf(number, sizeof number, "%" PRId64, object->id);
    draw_label(annotation, frame, number, (Point){left - out, box.y - annotation->label_height},
               rgb_of(object), opacity);
}

void annotation_draw(Annotation *annotation, AVFrame *frame, const Tracks *tracks)
{
    const Borders *borders = annotation->borders;
    for (int i = 0; i < borders->zone_count; i++)
        draw_zone(annotation, frame, i);
    for (int i = 0; i < borders->line_count; i++)
        draw_line(annotation, frame, &borders->lines[i]);
    for (int i = 0; i < tracks->count; i++)
        draw_trail(annotation, frame, &tracks->objects[i], tracks->time);
    for (int i = 0; i < tracks->count; i++)
        draw_object(annotation, frame, &tracks->objects[i]);
}
