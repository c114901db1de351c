#include "base/quantile.h"

#include <math.h>

#include "base/clamp.h"

enum { BINS = 256 };

float sdr_quantile(const float *values, int count, float top, float quantile)
{
    int histogram[BINS] = {0};
    const float bin = top / BINS;
    for (int i = 0; i < count; i++)
        histogram[(int)minf(fabsf(values[i]) * (1 / bin), BINS - 1)]++;

    float wanted = quantile * (float)count;
    for (int i = 0; i < BINS; i++) {
        if (histogram[i] && wanted <= (float)histogram[i])
            return ((float)i + wanted / (float)histogram[i]) * bin;
        wanted -= (float)histogram[i];
    }
    return top;
}
