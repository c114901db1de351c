/* The usual size of things at each height in the picture, learned from those that walk alone. On a
 * flat ground, it is linear in the row of the feet. */
#ifndef SUNDER_STREAM_OBJECTS_SIZES_H
#define SUNDER_STREAM_OBJECTS_SIZES_H

#include "stream/objects/rect.h"

enum { SIZE_SAMPLES = 96 };

typedef struct SizeSample {
    float foot, height, width, area;
    int64_t id;
} SizeSample;

typedef struct Sizes {
    SizeSample samples[SIZE_SAMPLES];
    int count, next;
    bool known; /* there are enough samples, and most are of one kind */
    float height_at_top, slope;
    float width, area; /* as shares of the height, and of its square */
} Sizes;

void sdr_learn_size(Sizes *sizes, int64_t id, Rect box, int area);

static inline float usual_height(const Sizes *sizes, float foot)
{
    return maxf(sizes->height_at_top + sizes->slope * foot, 1);
}

static inline float usual_area(const Sizes *sizes, float foot)
{
    return sizes->area * usual_height(sizes, foot) * usual_height(sizes, foot);
}

#endif
