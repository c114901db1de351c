/* Finds the blobs that are no things: what something left behind, and lamps. */
#ifndef SUNDER_STREAM_MASK_GHOSTS_H
#define SUNDER_STREAM_MASK_GHOSTS_H

#include "stream/mask/mask.h"

typedef struct GhostContext {
    Stages stages;
    float relit;   /* seconds since the light of much of the picture last changed */
    bool training; /* the frames come from the look-ahead, far apart */
} GhostContext;

/* Takes them out of the mask. */
void sdr_find_ghosts(Ghosts *ghosts, Mask *mask, const Fitted *in, GhostContext context,
                     Scratch *scratch);

#endif
