/* A TIFF or BigTIFF with a page for each frame, as microscopes and thermal cameras save them.
 * FFmpeg would read its first page only. Thumbnails are left out, and so are all channels but the
 * first where ImageJ's or OME's description tells them apart. */
#ifndef SUNDER_VIDEO_READ_TIFF_STACK_H
#define SUNDER_VIDEO_READ_TIFF_STACK_H

#include "own_format.h"

extern const OwnFormat tiff_stack_format;

/* Once, before any other call: sends libtiff's errors to FFmpeg's log. */
void tiff_start(void);

/* Whether this file has several pages. */
bool tiff_is_stack(const char *path);

#endif
