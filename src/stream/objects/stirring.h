/* Whether the picture is changing within a blob, or merely differs from the background. */
#ifndef SUNDER_STREAM_OBJECTS_STIRRING_H
#define SUNDER_STREAM_OBJECTS_STIRRING_H

#include "stream/model/background.h"
#include "stream/objects/rect.h"

/* The cells' luma of a moment ago, on the model's grid. */
typedef struct Recent {
    Plane older, newer;
    float age; /* seconds, of the newer; negative without any */
} Recent;

typedef struct Stirring {
    bool stirs;
    bool faint; /* a change of light may well leave as much unexplained */
    bool glow;  /* it is brighter all over and has no edge of its own, like the spot of a torch */
    bool dark;  /* most of it is darker than the background */
} Stirring;

void sdr_recent_init(Recent *recent, const Grid *grid, Arena *arena);

/* Nothing has changed in the next frame. */
void sdr_recent_clear(Recent *recent);

void sdr_recent_add(Recent *recent, const Plane *luma, float seconds);

/* For a blob in the frame's place, to which the warp leads from the model. */
Stirring sdr_stirring_of(const Recent *recent, const Fitted *in, const Warp *warp,
                         const Blob *blob);

#endif
