#include "counts.h"

static Json pair(const char *first, int64_t one, const char *second, int64_t other)
{
    Json json = json_new_object();
    json_put_int(&json, first, one);
    json_put_int(&json, second, other);
    return json;
}

static Json zones_of(const Counts *counts)
{
    Json json = json_new_object();
    for (int i = 0; i < counts->zone_names->count; i++)
        json_put_child(&json, counts->zone_names->items[i],
                       pair("enter", counts->zones[i].entered, "leave", counts->zones[i].left));
    return json;
}

static Json lines_of(const Counts *counts)
{
    Json json = json_new_object();
    for (int i = 0; i < counts->line_names->count; i++)
        json_put_child(&json, counts->line_names->items[i],
                       pair("left", counts->lines[i].left, "right", counts->lines[i].right));
    return json;
}

void counts_put(Json *json, const Counts *counts)
{
    if (!counts->zone_names)
        return;
    json_put_int(json, "objects", counts->objects);
    if (counts->zone_names->count)
        json_put_child(json, "zones", zones_of(counts));
    if (counts->line_names->count)
        json_put_child(json, "lines", lines_of(counts));
}
