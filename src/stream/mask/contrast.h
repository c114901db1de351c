/* How much things stand out in this scene. Their shadows, reflections and blur scale with that, so
 * the floors under the thresholds do too: they sink in fog, in dim light and in infrared, as far as
 * the clutter lets them. */
#ifndef SUNDER_STREAM_MASK_CONTRAST_H
#define SUNDER_STREAM_MASK_CONTRAST_H

#include "stream/mask/mask.h"

/* The factor for every threshold in levels, up to 1. */
float sdr_contrast_unit(const Contrast *contrast, Misfit misfit);

/* Learns from the mask of a frame that counts for `seconds`. */
void sdr_learn_contrast(Contrast *contrast, const Fitted *in, const Mask *mask, float seconds);

#endif
