#include "record.h"

#include <json-c/linkhash.h>
#include <math.h>
#include <string.h>

#define MAX_NUMBER 1e15 /* counts up to this are exact as doubles */
#define MAX_PIXEL 1e6   /* far beyond any picture, yet sums stay within an int */

/* NAN if it is none. */
static double number_of(const json_object *value)
{
    return json_object_is_type(value, json_type_double) || json_object_is_type(value, json_type_int)
               ? json_object_get_double(value)
               : NAN;
}

static bool get_real(const Record *record, const char *key, double *number)
{
    *number = number_of(json_object_object_get(record->fields, key));
    return fabs(*number) <= MAX_NUMBER;
}

static bool get_count(const Record *record, const char *key, int64_t *count)
{
    double number;
    const bool found = get_real(record, key, &number);
    *count = found ? (int64_t)number : 0;
    return found;
}

static bool get_box(const Record *record, SunderBox *box)
{
    int *const parts[] = {&box->x, &box->y, &box->width, &box->height};
    const json_object *array = json_object_object_get(record->fields, "box");
    if (!json_object_is_type(array, json_type_array) || json_object_array_length(array) != 4)
        return false;
    for (size_t i = 0; i < 4; i++) {
        const double number = number_of(json_object_array_get_idx(array, i));
        if (!(number >= 0 && number <= MAX_PIXEL))
            return false;
        *parts[i] = (int)number;
    }
    return true;
}

static bool get_motion(Record *record)
{
    Event *event = &record->event;
    event->clip = json_get_text(record->fields, "clip");
    if (!get_real(record, "start", &event->start) || !get_box(record, &event->box))
        return false;
    if (!get_real(record, "since", &event->since))
        event->since = event->start;
    return event->type == EVENT_MOTION_START || (get_real(record, "end", &event->end) &&
                                                 get_count(record, "peak_area", &event->peak_area));
}

static bool get_trail(const Record *record, Trail *trail)
{
    const json_object *path = json_object_object_get(record->fields, "path");
    if (!json_object_is_type(path, json_type_array))
        return !path;
    for (size_t i = 0; i < json_object_array_length(path); i++) {
        const json_object *place = json_object_array_get_idx(path, i);
        if (i == SUNDER_MAX_PATH || !json_object_is_type(place, json_type_array))
            return false;
        const double x = number_of(json_object_array_get_idx(place, 0));
        const double y = number_of(json_object_array_get_idx(place, 1));
        const double time = number_of(json_object_array_get_idx(place, 2));
        if (!(fabs(x) <= MAX_PIXEL && fabs(y) <= MAX_PIXEL && fabs(time) <= MAX_NUMBER))
            return false;
        trail->places[trail->length++] = (SunderPlace){time, (int)x, (int)y};
    }
    return true;
}

static bool get_object(Record *record)
{
    Event *event = &record->event;
    if (!get_count(record, "object", &event->object) || event->object < 1 ||
        event->object > INT32_MAX ||
        !get_real(record, event_is_of_life(event) ? "start" : "time", &event->start) ||
        !get_box(record, &event->box) || !get_trail(record, &event->trail))
        return false;
    if (!get_real(record, "since", &event->since))
        event->since = event->start;
    const char *direction = json_get_text(record->fields, "direction");
    switch (event->type) {
    case EVENT_OBJECT_START: return true;
    case EVENT_OBJECT_END: return get_real(record, "end", &event->end);
    case EVENT_TRACK:
        event->hidden = json_object_get_boolean(json_object_object_get(record->fields, "hidden"));
        return get_count(record, "frame", &event->frame);
    case EVENT_LINE_CROSS:
        event->side =
            direction && !strcmp(direction, "left") ? SUNDER_SIDE_LEFT : SUNDER_SIDE_RIGHT;
        return (event->name = json_get_text(record->fields, "line")) && direction;
    default: return (event->name = json_get_text(record->fields, "zone")) != NULL;
    }
}

static bool get_outcome(Record *record)
{
    Outcome *outcome = &record->outcome;
    const char *status = json_get_text(record->fields, "status");
    outcome->error = json_get_text(record->fields, "error");
    outcome->stopped = status && !strcmp(status, "stopped");
    get_count(record, "skipped", &outcome->skipped);
    return get_count(record, "frames", &outcome->frames) &&
           get_count(record, "damaged", &outcome->damaged) &&
           get_count(record, "dropped", &outcome->dropped);
}

bool record_parse(Record *record, const char *line)
{
    record_free(record);
    record->fields = json_parse_object(line);
    const char *type = json_get_text(record->fields, "type");
    for (EventType each = 0; type && each <= EVENT_INPUT_DONE; each++) {
        if (strcmp(type, event_type_name(each)) != 0)
            continue;
        record->known = true;
        record->event.type = each;
        if (each == EVENT_MOTION_START || each == EVENT_MOTION_END)
            return get_motion(record);
        if (each >= EVENT_OBJECT_START && each <= EVENT_TRACK)
            return get_object(record);
        return each == EVENT_INPUT_DONE ? get_outcome(record)
                                        : get_real(record, "time", &record->event.start);
    }
    return type != NULL;
}

void record_free(Record *record)
{
    json_object_put(record->fields);
    *record = (Record){0};
}

bool record_has_counts(const Record *record)
{
    return json_object_object_get(record->fields, "objects") != NULL;
}

static bool add_keys(TextList *list, const json_object *object, int most)
{
    if (!json_object_is_type(object, json_type_object))
        return true;
    for (const struct lh_entry *entry = json_object_get_object(object)->head; entry;
         entry = entry->next)
        if (list->count < most && text_list_find(list, entry->k) < 0 &&
            !text_list_add_copy(list, entry->k))
            return false;
    return true;
}

bool record_add_names(const Record *record, TextList *zones, TextList *lines)
{
    return add_keys(zones, json_object_object_get(record->fields, "zones"), SUNDER_MAX_ZONES) &&
           add_keys(lines, json_object_object_get(record->fields, "lines"), SUNDER_MAX_LINES);
}
