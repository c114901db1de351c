/* Patches of light: blobs in which the background's texture lives on. */
#ifndef SUNDER_STREAM_MASK_LIT_BLOBS_H
#define SUNDER_STREAM_MASK_LIT_BLOBS_H

#include "stream/mask/mask.h"

bool sdr_is_lit(const Fitted *in, const Plane *cells, const Blob *blob);

/* Marks the cells of a lit blob that its light does not explain: something walks through it. */
void sdr_mark_unexplained(Plane *unexplained, const Fitted *in, const Blob *patch);

/* The sky has no texture to judge by. */
bool sdr_is_cloud(const Fitted *in, const Blob *blob);

#endif
