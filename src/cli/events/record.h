/* Reads an event back from its line of JSON. Text stays as it was written, quotes and all: the
 * common JSON libraries refuse or replace the lone surrogates that stand for a file name's bytes.
 */
#ifndef SUNDER_CLI_EVENTS_RECORD_H
#define SUNDER_CLI_EVENTS_RECORD_H

#include "event.h"

/* Part of a line. `length` is 0 if the field is absent. */
typedef struct Span {
    const char *text;
    int length;
} Span;

typedef struct Record {
    bool known;      /* its type is one of EventType */
    Event event;     /* without `clip` and `outcome` */
    Outcome outcome; /* without `error` */
    Span clip, error;
} Record;

/* False unless the line is one whole event. The spans point into it. */
bool record_parse(Record *record, const char *line);

#endif
