/* What a job of a plan leaves for the report of `sunder merge`, beside its events. JSON Lines:
 *
 *     {"type":"part","format":1}
 *     {"type":"summary","width":…,"height":…,"aspect":…,"timeline":{…},"map":[…]}
 *     {"type":"photo","caption":{"of":"background"},"weight":…,"jpegs":[…]}
 *
 * Readers skip the types and fields that they don't know. `format` changes only if that won't do.
 */
#ifndef SUNDER_CLI_PAGES_REPORT_PART_H
#define SUNDER_CLI_PAGES_REPORT_PART_H

#include "report.h"

/* Of a report whose only input has not ended, to the report's path. */
bool part_save(Report *report, Error *error);

/* From a job's numbers of objects to those of the merged events. */
typedef struct Renumbering {
    int64_t (*apply)(const void *user, int64_t object);
    const void *user;
} Renumbering;

/* Adds a later stretch to the input that has begun. The background is that of the busiest. */
bool part_load(Report *report, const char *path, Renumbering objects, Error *error);

#endif
