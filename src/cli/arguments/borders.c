#include "borders.h"

#include <libavutil/avstring.h>
#include <libavutil/imgutils.h>
#include <libavutil/macros.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "area.h"

#define BLANKS " \t"

enum { DELETE = 0x7f };

typedef struct Kind {
    const char *option, *form;
    int most;
} Kind;

static const Kind ZONES = {"--zone", "NAME=AREA, as in 'door=0,0 200,0 200,40'", SUNDER_MAX_ZONES};
static const Kind LINES = {"--line", "NAME=x,y x,y, as in 'gate=50%,0 50%,100%'", SUNDER_MAX_LINES};

static bool add_trimmed(TextList *list, const char *from, const char *to)
{
    from += strspn(from, BLANKS);
    while (to > from && strchr(BLANKS, to[-1]))
        to--;
    char *copy = strndup(from, (size_t)(to - from));
    const bool ok = copy && text_list_add_copy(list, copy);
    free(copy);
    return ok;
}

/* MQTT allows neither controls nor the non-characters of Unicode in a topic. */
static bool is_printable(const char *text)
{
    for (const uint8_t *p = (const uint8_t *)text, *end = p + strlen(text); p < end;) {
        int32_t code;
        if (av_utf8_decode(&code, &p, end, 0) < 0 || code < ' ' ||
            (code >= DELETE && code < 0xa0) || (code >= 0xfdd0 && code <= 0xfdef) ||
            (code & 0xfffe) == 0xfffe)
            return false;
    }
    return true;
}

static bool split(BorderList *list, const Kind *kind, const char *text, Error *error)
{
    const char *end = text + strlen(text), *equals = strchr(text, '=');
    if (!add_trimmed(&list->names, text, equals ? equals : text) ||
        !add_trimmed(&list->shapes, equals ? equals + 1 : end, end))
        return fail_memory(error);
    const int number = list->names.count - 1;
    const char *name = list->names.items[number];
    if (!*name || !*list->shapes.items[number])
        return fail(error, "%s: expected %s, not '%s'", kind->option, kind->form, text);
    if (strlen(name) > BORDER_NAME_BYTES || !is_printable(name))
        return fail(error, "%s: a name is printable UTF-8 of at most %d bytes, not '%s'",
                    kind->option, BORDER_NAME_BYTES, name);
    if (text_list_find(&list->names, name) < number)
        return fail(error, "%s %s: is named twice", kind->option, name);
    return number < kind->most ||
           fail(error, "%s %s: there can be at most %d", kind->option, name, kind->most);
}

static bool draw_zone(const BorderList *zones, int number, uint8_t *mask, int width, int height,
                      Error *error)
{
    char option[BORDER_NAME_BYTES + 16];
    snprintf(option, sizeof option, "%s %s", ZONES.option, zones->names.items[number]);
    return area_draw(option, zones->shapes.items[number], mask, width, height, error);
}

static bool read_line(Line *line, const BorderList *lines, int number, int width, int height,
                      Error *error)
{
    PolygonFault fault;
    line->name = lines->names.items[number];
    return segment_read(lines->shapes.items[number], width, height, &line->from, &line->to,
                        &fault) ||
           fail(error, "%s %s, at '%s': %s", LINES.option, line->name, fault.where, fault.problem);
}

bool borders_parse(BorderList *zones, BorderList *lines, Error *error)
{
    for (int i = 0; i < zones->typed.count; i++)
        if (!split(zones, &ZONES, zones->typed.items[i], error) ||
            !draw_zone(zones, i, NULL, 0, 0, error))
            return false;
    for (int i = 0; i < lines->typed.count; i++)
        if (!split(lines, &LINES, lines->typed.items[i], error) ||
            !read_line(&(Line){0}, lines, i, 0, 0, error))
            return false;
    return true;
}

void border_list_free(BorderList *list)
{
    text_list_free_copies(&list->names);
    text_list_free_copies(&list->shapes);
}

static SunderBox box_around(const uint8_t *mask, int width, int height)
{
    int left = width, top = height, right = 0, bottom = 0;
    for (int y = 0; y < height; y++, mask += width) {
        const uint8_t *first = memchr(mask, 255, (size_t)width);
        if (!first)
            continue;
        const uint8_t *last = memrchr(mask, 255, (size_t)width);
        left = FFMIN(left, (int)(first - mask));
        right = FFMAX(right, (int)(last - mask) + 1);
        top = FFMIN(top, y);
        bottom = y + 1;
    }
    return (SunderBox){left, top, right - left, bottom - top};
}

static size_t corner_of(const Zone *zone, int width)
{
    return (size_t)zone->box.y * (size_t)width + (size_t)zone->box.x;
}

static bool crop(Zone *zone, const uint8_t *mask, int width, int height)
{
    const SunderBox box = zone->box = box_around(mask, width, height);
    if (!(zone->mask = malloc((size_t)box.width * (size_t)box.height)))
        return false;
    av_image_copy_plane(zone->mask, box.width, mask + corner_of(zone, width), width, box.width,
                        box.height);
    return true;
}

static bool place_zone(Borders *borders, const BorderList *zones, Error *error)
{
    const int number = borders->zone_count++, width = borders->width, height = borders->height;
    Zone *zone = &borders->zones[number];
    zone->name = zones->names.items[number];
    uint8_t *mask = calloc((size_t)width, (size_t)height);
    const bool ok = (mask || fail_memory(error)) &&
                    draw_zone(zones, number, mask, width, height, error) &&
                    (crop(zone, mask, width, height) || fail_memory(error));
    free(mask);
    return ok;
}

bool borders_place(Borders *borders, const BorderList *zones, const BorderList *lines,
                   const char *input, const VideoFormat *format, Error *error)
{
    const int width = format->width, height = format->height;
    *borders = (Borders){width, height, .line_count = lines->names.count};
    Error problem;
    bool ok = true;
    while (ok && borders->zone_count < zones->names.count)
        ok = place_zone(borders, zones, &problem);
    for (int i = 0; ok && i < borders->line_count; i++)
        ok = read_line(&borders->lines[i], lines, i, width, height, &problem);
    return ok || fail(error, "%s (%dx%d): %s", input, width, height, problem.text);
}

void borders_free(Borders *borders)
{
    for (int i = 0; i < borders->zone_count; i++)
        free(borders->zones[i].mask);
    *borders = (Borders){0};
}

static SunderStatus watch_zone(const Zone *zone, int width, int height, Sunder *sunder)
{
    uint8_t *mask = calloc((size_t)width, (size_t)height);
    if (!mask)
        return SUNDER_ERR_MEMORY;
    av_image_copy_plane(mask + corner_of(zone, width), width, zone->mask, zone->box.width,
                        zone->box.width, zone->box.height);
    const SunderStatus status = sunder_add_zone(sunder, mask, width);
    free(mask);
    return status;
}

SunderStatus borders_watch(const Borders *borders, Sunder *sunder)
{
    SunderStatus status = SUNDER_OK;
    for (int i = 0; status >= 0 && i < borders->zone_count; i++)
        status = watch_zone(&borders->zones[i], borders->width, borders->height, sunder);
    for (int i = 0; status >= 0 && i < borders->line_count; i++) {
        const Line *line = &borders->lines[i];
        status = sunder_add_line(sunder, line->from.x, line->from.y, line->to.x, line->to.y);
    }
    return status;
}
