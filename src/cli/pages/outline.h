/* From a mask to the polygons around it, for a page to draw. */
#ifndef SUNDER_CLI_PAGES_OUTLINE_H
#define SUNDER_CLI_PAGES_OUTLINE_H

#include <stdint.h>

#include "cli/common/json.h"
#include "sunder/sunder.h"

enum { OUTLINE_POINTS = 512 }; /* in all; of a more ragged mask, the last polygons are left out */

/* An array of polygons, each as [x, y, x, y, …], to be filled by the even-odd rule. They keep
 * within about a pixel of the mask's edge. `mask` covers `box`, and has no padding. */
Json outline_to_json(const uint8_t *mask, SunderBox box);

#endif
