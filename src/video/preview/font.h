/* Capitals and digits of 5 by 7 dots, so that the preview needs no font files. */
#ifndef SUNDER_VIDEO_PREVIEW_FONT_H
#define SUNDER_VIDEO_PREVIEW_FONT_H

#include <SDL.h>

enum { FONT_ADVANCE = 6, FONT_HEIGHT = 7 }; /* dots */

/* In the renderer's colour, with dots of `dot` pixels a side. */
void font_draw(SDL_Renderer *renderer, int x, int y, int dot, const char *text);

#endif
