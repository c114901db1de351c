/* --ignore: each area is an image, a text file of polygons, or polygons themselves. */
#ifndef SUNDER_CLI_ARGUMENTS_IGNORE_H
#define SUNDER_CLI_ARGUMENTS_IGNORE_H

#include <stdint.h>

#include "cli/common/text.h"

/* Whatever can be checked before the picture's size is known. */
bool ignore_check(const TextList *areas, Error *error);

/* Sets the areas to 255 in `mask`, which has `width` bytes a row. */
bool ignore_draw(const TextList *areas, uint8_t *mask, int width, int height, Error *error);

#endif
