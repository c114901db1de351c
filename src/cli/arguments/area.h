/* An area, as --ignore and --zone take it: an image, a text file of polygons, or polygons. */
#ifndef SUNDER_CLI_ARGUMENTS_AREA_H
#define SUNDER_CLI_ARGUMENTS_AREA_H

#include <stdint.h>

#include "cli/common/text.h"

/* Sets the area to 255 in `mask`, which has `width` bytes a row. With a NULL mask, checks what can
 * be checked before the picture's size is known. An error starts with `option`, as in "--ignore".
 */
bool area_draw(const char *option, const char *area, uint8_t *mask, int width, int height,
               Error *error);

/* The same for all those of --ignore. */
bool ignore_draw(const TextList *areas, uint8_t *mask, int width, int height, Error *error);

#endif
