/* Where the foreground in each cell first showed. A thing that stops has come from somewhere else,
 * while a ghost lies where its blob was born. */
#ifndef SUNDER_STREAM_MASK_ORIGINS_H
#define SUNDER_STREAM_MASK_ORIGINS_H

#include "stream/image/crops.h"
#include "stream/mask/mask.h"

typedef struct Origins {
    uint16_t *cells[2]; /* of this frame and of the last: a packed place, or 0 for background */
    int width, height;
    Crop used[2]; /* outside this, each is all 0 */
    int born;     /* blobs of this frame that touch none of the last */
} Origins;

void sdr_origins_init(Origins *origins, const Grid *grid, Arena *arena);
void sdr_origins_clear(Origins *origins);

/* Cells that have just joined a blob inherit its origin, and a new blob is its own. */
void sdr_trace_origins(Origins *origins, const Mask *mask);

/* Whether a blob of the latest mask, or a part of one, has come from outside its own box. */
bool sdr_has_arrived(const Origins *origins, const Blob *blob);

#endif
