/* Judges the mask blob by blob. */
#ifndef SUNDER_STREAM_JUDGE_H
#define SUNDER_STREAM_JUDGE_H

#include "stream/image/blobs.h"
#include "stream/image/grid.h"

/* Shares of the picture. */
typedef struct Areas {
    float foreground, light;
} Areas;

/* Drops specks, patches of light and ghosts from the scene's mask, and marks what to absorb and
 * what to hide from learning. */
Areas sdr_judge_blobs(Scene *scene, Blobs *blobs);

#endif
