/* The ignored areas, zones and lines of an input, for a page to draw. */
#ifndef SUNDER_CLI_PAGES_PLACES_H
#define SUNDER_CLI_PAGES_PLACES_H

#include "cli/arguments/borders.h"
#include "cli/common/json.h"

/* An array of {"kind":"ignore", "zone" or "line","name":…,"shapes":[[x, y, x, y, …], …]}, or NULL
 * without memory. Free with json_object_put(). */
json_object *places_to_json(const Borders *borders, const TextList *ignored);

#endif
