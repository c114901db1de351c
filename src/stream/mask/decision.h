/* From the frame and its background to a mask. */
#ifndef SUNDER_STREAM_MASK_H
#define SUNDER_STREAM_MASK_H

#include "stream/image/blobs.h"
#include "stream/image/grid.h"

/* The mask lies within this many steps of a row with evidence; see is_calm(). */
enum { MASK_STEPS = 5 };

/* Writes the scene's evidence and margin, each cell for itself. */
void sdr_weigh_evidence(const Scene *scene, float sensitivity);

/* Writes the scene's mask from the evidence, each cell with its neighbours. */
void sdr_decide_mask(const Scene *scene, Blobs *blobs);

#endif
