/* Whether the light is still as it was fitted, judged by a few hundred residuals. */
#ifndef SUNDER_STREAM_MODEL_STEADINESS_H
#define SUNDER_STREAM_MODEL_STEADINESS_H

#include "stream/model/background.h"

enum { GAUGE_COLUMNS = 4, GAUGE_ROWS = 3 };

/* Means of clipped residuals, in levels. */
typedef struct Gauge {
    float luma[GAUGE_ROWS][GAUGE_COLUMNS]; /* in each part of the picture */
    float chroma[2];
    float spread; /* of the luma's size */
} Gauge;

/* Leaves out what is `hidden`. */
Gauge sdr_gauge_light(const Fitted *in, const Plane *hidden);

bool sdr_is_steady(const Gauge *now, const Gauge *fitted);

#endif
