/* Tests the mask blob by blob. */
#ifndef SUNDER_STREAM_MASK_BLOB_TESTS_H
#define SUNDER_STREAM_MASK_BLOB_TESTS_H

#include "stream/mask/mask.h"

/* Drops specks, stirred background and patches of light. */
void sdr_test_blobs(Mask *mask, const Fitted *in, Stages stages, Scratch *scratch);

#endif
