/* Patches of light: blobs in which the background's texture lives on. */
#ifndef SUNDER_STREAM_PATCHES_H
#define SUNDER_STREAM_PATCHES_H

#include "stream/image/blobs.h"
#include "stream/image/grid.h"

bool sdr_is_patch(const Scene *scene, const Blob *blob);

/* Marks the cells of a patch that its light does not explain: something that walks through it. */
void sdr_mark_strangers(const Scene *scene, const Blob *patch, const Plane *strangers);

#endif
