/* Tests the mask blob by blob. */
#ifndef SUNDER_STREAM_MASK_BLOB_TESTS_H
#define SUNDER_STREAM_MASK_BLOB_TESTS_H

#include "stream/mask/origins.h"

/* Drops specks, stirred background and patches of light from a mask that has its blobs. `origins`
 * may be NULL. */
void sdr_test_blobs(Mask *mask, const Fitted *in, const Origins *origins, Stages stages,
                    Scratch *scratch);

#endif
