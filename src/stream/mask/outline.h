/* Whether a blob's outline runs along edges of the frame, or of the background. */
#ifndef SUNDER_STREAM_MASK_OUTLINE_H
#define SUNDER_STREAM_MASK_OUTLINE_H

#include "stream/mask/mask.h"

typedef struct Outline {
    float frame, background; /* each step's edge, shared out between the two */
    int free, touching;      /* steps that border on background, and on the rest of the mask */
} Outline;

/* The blob is one of `part`, which lies within `mask`. */
Outline sdr_trace_outline(const Fitted *in, const Plane *mask, const Plane *part, const Blob *blob);

#endif
