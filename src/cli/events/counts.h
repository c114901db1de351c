/* How many objects an input had, and how often they passed each zone and line. */
#ifndef SUNDER_CLI_EVENTS_COUNTS_H
#define SUNDER_CLI_EVENTS_COUNTS_H

#include "cli/common/json.h"
#include "cli/common/text.h"
#include "sunder/objects.h"

typedef struct ZoneCount {
    int64_t entered, left; /* the difference is inside */
} ZoneCount;

typedef struct LineCount {
    int64_t left, right;
} LineCount;

/* Starts as zeros, but for the names. */
typedef struct Counts {
    const TextList *zone_names, *line_names; /* NULL unless objects were asked for */
    int64_t objects;
    ZoneCount zones[SUNDER_MAX_ZONES];
    LineCount lines[SUNDER_MAX_LINES];
} Counts;

/* Adds "objects", and "zones" and "lines" by name. */
void counts_put(Json *json, const Counts *counts);

#endif
