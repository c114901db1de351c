/* Hard shadows that stretch sideways, and would join a thing to its neighbour. They are too thin or
 * too dark to show the ground's texture, but they lie flat, while things stand upright. */
#ifndef SUNDER_STREAM_MASK_GROUND_SHADOWS_H
#define SUNDER_STREAM_MASK_GROUND_SHADOWS_H

#include "stream/mask/mask.h"

/* Moves them from the mask to the shadows, and gives things back what was taken for shadow. */
void sdr_cut_ground_shadows(Mask *mask, Plane *shadows, const Fitted *in, Scratch *scratch);

#endif
