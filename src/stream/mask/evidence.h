/* How far each cell is from its background, against what its noise allows. */
#ifndef SUNDER_STREAM_MASK_EVIDENCE_H
#define SUNDER_STREAM_MASK_EVIDENCE_H

#include "stream/mask/mask.h"

/* `shake` is how unsure the alignment is, 0..1. */
Tolerance sdr_tolerance(const Fitted *in, float sensitivity, float shake, Stages stages);

void sdr_weigh_evidence(Evidence *evidence, const Fitted *in, const Tolerance *tolerance,
                        Scratch *scratch);

#endif
