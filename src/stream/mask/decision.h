/* From the evidence to a mask: each cell with its neighbours. */
#ifndef SUNDER_STREAM_MASK_DECISION_H
#define SUNDER_STREAM_MASK_DECISION_H

#include "stream/mask/mask.h"

/* Levels of unrest from which a speck is more likely a leaf than a far thing. */
enum { SPECK_UNREST = 4 };

void sdr_decide_mask(Mask *mask, const Fitted *in, const Evidence *evidence, Stages stages,
                     Scratch *scratch);

/* What is not to be learned: the finished mask widened, and the passing shadows in the crops, and
 * `more`, which may be NULL. */
void sdr_hide_foreground(Plane *hidden, const Grid *grid, const Mask *mask, const Plane *shadows,
                         const Crops *crops, const Plane *more);

/* Leaves and waves would stay hidden, since they are masked until they are learned. So in restless
 * places, only what lies near `things` stays so. */
void sdr_uncover_restless(Plane *hidden, const Fitted *in, const Plane *things, Scratch *scratch);

#endif
