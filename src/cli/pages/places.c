#include "places.h"

#include <libavutil/macros.h>
#include <math.h>
#include <stdlib.h>

#include "cli/arguments/area.h"
#include "outline.h"

static void put_place(Json *places, const char *kind, const char *name, Json shapes)
{
    Json place = json_new_object();
    json_put_text(&place, "kind", kind);
    json_put_text(&place, "name", name);
    json_put_child(&place, "shapes", shapes);
    json_put_child(places, NULL, place);
}

static void put_ignored(Json *places, const TextList *areas, int width, int height)
{
    uint8_t *mask = calloc((size_t)width, (size_t)height);
    Error checked_before;
    if (mask && ignore_draw(areas, mask, width, height, &checked_before))
        put_place(places, "ignore", "", outline_to_json(mask, (SunderBox){0, 0, width, height}));
    free(mask);
}

static void put_line(Json *places, const Line *line)
{
    const double ends[] = {line->from.x, line->from.y, line->to.x, line->to.y};
    Json shape = json_new_array(), shapes = json_new_array();
    for (size_t i = 0; i < FF_ARRAY_ELEMS(ends); i++)
        json_put_int(&shape, NULL, llround(ends[i]));
    json_put_child(&shapes, NULL, shape);
    put_place(places, "line", line->name, shapes);
}

json_object *places_to_json(const Borders *borders, const TextList *ignored)
{
    Json places = json_new_array();
    if (ignored->count)
        put_ignored(&places, ignored, borders->width, borders->height);
    for (const Zone *zone = borders->zones; zone < borders->zones + borders->zone_count; zone++)
        put_place(&places, "zone", zone->name, outline_to_json(zone->mask, zone->box));
    for (int i = 0; i < borders->line_count; i++)
        put_line(&places, &borders->lines[i]);
    if (!places.failed)
        return places.root;
    json_object_put(places.root);
    return NULL;
}
