#include "record.h"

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
        if (strcmp(type, event_type_name(each)) != 0 ||
            (each >= EVENT_OBJECT_START && each <= EVENT_TRACK))
            continue;
        record->known = true;
        record->event.type = each;
        if (each == EVENT_MOTION_START || each == EVENT_MOTION_END)
            return get_motion(record);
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
