/* A shape without a colour. */
#ifndef SUNDER_VIDEO_DRAW_STENCIL_H
#define SUNDER_VIDEO_DRAW_STENCIL_H

#include <stdint.h>

typedef struct Stencil {
    int width, height; /* both even, to suit 4:2:0 */
    uint8_t *cover;    /* from 0 to 255 for each pixel, `width` bytes a row */
} Stencil;

#endif
