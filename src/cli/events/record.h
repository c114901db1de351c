/* Reads an event back from its line of JSON. */
#ifndef SUNDER_CLI_EVENTS_RECORD_H
#define SUNDER_CLI_EVENTS_RECORD_H

#include "event.h"

/* Starts as zeros. Its text lasts until the next record_parse() or record_free(). */
typedef struct Record {
    bool known;  /* its type is one of EventType */
    Event event; /* without `outcome`, or a zone's or a line's `number` */
    Outcome outcome;
    json_object *fields;
} Record;

/* False unless the line is one whole event. Free in either case. */
bool record_parse(Record *record, const char *line);
void record_free(Record *record);

/* Of an input_done: whether it counts objects, and the names of its zones and lines. Those that
 * the lists lack are added as copies; false without memory. */
bool record_has_counts(const Record *record);
bool record_add_names(const Record *record, TextList *zones, TextList *lines);

#endif
