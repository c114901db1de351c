/* Cast shadows and dim reflections. They dim the background and leave its texture, while an object
 * replaces it. Few cells have texture enough to tell, so the stage learns, for every attenuation
 * and tint, how much of the texture survives, and applies that to all cells of that colour. */
#ifndef SUNDER_STREAM_MASK_SHADOWS_H
#define SUNDER_STREAM_MASK_SHADOWS_H

#include "stream/mask/mask.h"

/* Before they learn from a frame. */
void sdr_age_shades(Shades *shades, float seconds);

/* Lowers the evidence in shadows, and marks in a clear plane the passing ones, which are not to be
 * learned. The shades learn from the frame as `seconds` of footage, unless that is 0. */
void sdr_find_shadows(Plane *shadows, Evidence *evidence, Shades *shades, const Fitted *in,
                      float seconds, Scratch *scratch);

#endif
