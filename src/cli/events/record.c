#include "record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NUMBER 1e15 /* counts up to this are exact as doubles */
#define MAX_PIXEL 1e6   /* far beyond any picture, yet sums stay within an int */

/* The end of the key or value at `p`: the next , : or } outside its strings and brackets. */
static const char *skip(const char *p)
{
    bool quoted = false;
    for (int depth = 0; *p && (quoted || depth || !strchr(",:}", *p)); p++) {
        if (quoted && *p == '\\' && p[1])
            p++;
        else if (*p == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (*p == '[' || *p == '{') - (*p == ']' || *p == '}');
    }
    return p;
}

static bool is_text(Span span, const char *text)
{
    const size_t length = strlen(text);
    return (size_t)span.length == length + 2 && !strncmp(span.text + 1, text, length);
}

/* Also finds nothing in a line that is not one whole object. */
static Span find(const char *line, const char *key)
{
    Span found = {0};
    const char *p = line;
    while (*p == (p == line ? '{' : ',')) {
        const char *name = p + 1, *colon = skip(name);
        if (*colon != ':')
            return (Span){0};
        p = skip(colon + 1);
        if (is_text((Span){name, (int)(colon - name)}, key))
            found = (Span){colon + 1, (int)(p - colon - 1)};
    }
    return strcmp(p, "}") ? (Span){0} : found;
}

static bool get_real(const char *line, const char *key, double *number)
{
    const Span span = find(line, key);
    char *end = NULL;
    const double value = span.length ? strtod(span.text, &end) : NAN;
    if (!(fabs(value) <= MAX_NUMBER) || end != span.text + span.length)
        return false;
    *number = value;
    return true;
}

static bool get_count(const char *line, const char *key, int64_t *count)
{
    double number = 0;
    const bool found = get_real(line, key, &number);
    *count = (int64_t)number;
    return found;
}

static bool get_box(const char *line, SunderBox *box)
{
    int *const parts[] = {&box->x, &box->y, &box->width, &box->height};
    const char *p = find(line, "box").text;
    for (int i = 0; p && i < 4; i++) {
        char *end;
        if (*p != (i ? ',' : '['))
            return false;
        const double number = strtod(p + 1, &end);
        if (end == p + 1 || !(number >= 0 && number <= MAX_PIXEL))
            return false;
        *parts[i] = (int)number;
        p = end;
    }
    return p && *p == ']';
}

static bool get_motion(Record *record, const char *line)
{
    Event *event = &record->event;
    record->clip = find(line, "clip");
    if (!get_real(line, "start", &event->start) || !get_box(line, &event->box))
        return false;
    if (!get_real(line, "since", &event->since))
        event->since = event->start;
    return event->type == EVENT_MOTION_START ||
           (get_real(line, "end", &event->end) && get_count(line, "peak_area", &event->peak_area));
}

static bool get_outcome(Record *record, const char *line)
{
    Outcome *outcome = &record->outcome;
    record->error = find(line, "error");
    outcome->stopped = is_text(find(line, "status"), "stopped");
    return get_count(line, "frames", &outcome->frames) &&
           get_count(line, "damaged", &outcome->damaged) &&
           get_count(line, "dropped", &outcome->dropped);
}

bool record_parse(Record *record, const char *line)
{
    *record = (Record){0};
    const Span type = find(line, "type");
    for (EventType each = 0; each <= EVENT_INPUT_DONE; each++) {
        if (!is_text(type, event_type_name(each)))
            continue;
        record->known = true;
        record->event.type = each;
        if (each == EVENT_MOTION_START || each == EVENT_MOTION_END)
            return get_motion(record, line);
        return each == EVENT_INPUT_DONE ? get_outcome(record, line)
                                        : get_real(line, "time", &record->event.start);
    }
    return type.length > 0;
}
