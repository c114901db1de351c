/* Lines of text in the system's sans-serif font, through Fontconfig and FreeType. A letter that it
 * lacks comes from another font. Letters stand from left to right, and are not joined. */
#ifndef SUNDER_VIDEO_DRAW_FONT_H
#define SUNDER_VIDEO_DRAW_FONT_H

#include "stencil.h"

#define FONT_ADVICE "no font is installed, so pictures get no text; fonts-dejavu-core would do"

/* For one thread at a time. */
typedef struct Font Font;

/* NULL if no font is installed, or without memory. */
Font *font_open(void);
void font_close(Font **font);

/* Sets UTF-8 text on a line of this even height, with a margin all round. The result lasts until
 * the next call. It is NULL without memory, or if `font` is. */
const Stencil *font_set(Font *font, const char *text, int height);

#endif
