/* A first look at a frame, in bytes: where might it have foreground? The stages that weigh and
 * decide then skip the rest, which is most of most frames. */
#ifndef SUNDER_STREAM_MASK_SCREENING_H
#define SUNDER_STREAM_MASK_SCREENING_H

#include "stream/image/crops.h"
#include "stream/model/background.h"

typedef struct Screening {
    Crops crops;
    float share; /* of the picture's tiles that have enough cells out of their bounds */
} Screening;

/* Sets the bounds, after the background has been drawn. */
void sdr_set_bounds(Background *background, const Fitted *in, const Tolerance *tolerance);

/* Also sets the background's difference. */
void sdr_screen(Screening *screening, Background *background, const Fitted *in);

#endif
