/* Finds the blobs that are no things: what something left behind, lamps, and what has stood for
 * too long. */
#ifndef SUNDER_STREAM_MASK_GHOSTS_H
#define SUNDER_STREAM_MASK_GHOSTS_H

#include "stream/mask/origins.h"

typedef struct GhostContext {
    Stages stages;
    const Origins *origins; /* NULL for a survey's column, */
    const Plane *rival;     /* which has ghosts only where this is set */
    float relit;            /* seconds since the light of much of the picture last changed */
    float absorb_after;     /* seconds after which any foreground goes */
} GhostContext;

/* Takes them out of the mask. */
void sdr_find_ghosts(Ghosts *ghosts, Mask *mask, const Fitted *in, GhostContext context,
                     Scratch *scratch);

/* Before every frame. */
void sdr_clear_ghosts(Ghosts *ghosts);

#endif
