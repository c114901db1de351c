/* Where things keep stirring and go nowhere: a web, a twig, a flag. Such a place hides only
 * things of about their size. */
#ifndef SUNDER_STREAM_OBJECTS_RECURRENCE_H
#define SUNDER_STREAM_OBJECTS_RECURRENCE_H

#include "stream/objects/sight.h"

enum { BLOCKS_ACROSS = 32, BLOCKS_DOWN = 24 };

typedef struct Block {
    float since;   /* seconds since something stirred here; negative while it does */
    float stirred; /* seconds of that, fading */
    float area;    /* cells: the largest such thing, fading */
} Block;

typedef struct Recurrence {
    Block blocks[BLOCKS_DOWN][BLOCKS_ACROSS];
    bool any; /* of them has something to forget */
} Recurrence;

void sdr_note_stirring(Recurrence *recurrence, const Sight *sight, const Blob *blob);

/* Once a frame, after its blobs. */
void sdr_recurrence_step(Recurrence *recurrence, float seconds);

bool sdr_is_recurrent(const Recurrence *recurrence, const Sight *sight, const Blob *blob);

#endif
