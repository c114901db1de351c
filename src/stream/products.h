/* What belongs to the latest frame. All of it lies on the model's grid. */
#ifndef SUNDER_STREAM_PRODUCTS_H
#define SUNDER_STREAM_PRODUCTS_H

#include "stream/image/warp.h"
#include "stream/mask/mask.h"
#include "stream/mask/screening.h"

typedef struct Products {
    Fitted fitted;
    Warp step;     /* of the camera, since the frame before */
    Frame aligned; /* the frame, if it had to move */
    LocalLight local_light;
    Background background;
    Tolerance tolerance;
    Screening screening;
    Crops written; /* outside these, the score, the shadows and the mask's cells are blank */
    Evidence evidence;
    Plane shadows;
    Mask mask;
    Ghosts ghosts;
    Plane hidden; /* not to be learned; the next frame's fit also discounts it */
} Products;

/* What one crop has of them, and of the scratch. It points into itself. */
typedef struct Cropped {
    Grid grid;
    Frame frame;
    Background background;
    Fitted in;
    Evidence evidence;
    Plane shadows;
    Mask mask;
    Scratch scratch;
} Cropped;

void sdr_products_init(Products *now, const Grid *grid, const Model *model, Arena *arena);

/* Blanks what the last frame wrote, for a frame that will write in the screening's crops. */
void sdr_products_wipe(Products *now);

/* Sets `c` to the screening's crop of this index. False past the last. */
bool sdr_crop_products(Cropped *c, const Products *now, const Scratch *scratch, int index);

#endif
