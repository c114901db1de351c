/* The black bars that a recorder or an editor puts around a picture. */
#ifndef SUNDER_STREAM_IMAGE_BARS_H
#define SUNDER_STREAM_IMAGE_BARS_H

#include "stream/image/plane.h"

/* Their widths, in entries. */
typedef struct Bars {
    int left, top, right, bottom;
} Bars;

Bars sdr_find_bars(const Plane *luma);

#endif
