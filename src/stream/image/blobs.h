/* Connected parts of a mask, as lists of runs. */
#ifndef SUNDER_STREAM_IMAGE_BLOBS_H
#define SUNDER_STREAM_IMAGE_BLOBS_H

#include "stream/image/plane.h"

typedef struct Run {
    int y, start, end; /* `end` is past the last cell */
    int link;          /* private to the labelling */
    struct Run *next;  /* of the same blob, downwards */
} Run;

typedef struct Blob {
    int area;
    int left, top, right, bottom; /* right and bottom are past the last cell */
    Run *runs;
} Blob;

typedef struct Blobs {
    Run *runs;
    Blob *list;
    int count;
} Blobs;

void sdr_blobs_init(Blobs *blobs, Arena *arena, int width, int height);

/* The next run of `value` (0 or 255) in a row of flags, from run->end on. */
bool sdr_next_run(Run *run, const uint8_t *row, int width, int value);

/* Finds the parts that have `value`. Set parts join at corners, and clear ones do not. */
void sdr_label(Blobs *blobs, const Plane *flags, int value);

/* Whether a run is on one of the rows that suffice for statistics of its blob. A larger blob's are
 * among those of a smaller. */
static inline bool is_sampled(const Blob *blob, const Run *run)
{
    enum { ENOUGH = 2000 /* cells */, WIDEST_STEP = 32 };
    const int step = iclamp(blob->area / ENOUGH, 1, WIDEST_STEP);
    return !(run->y & (INT32_MAX >> __builtin_clz((unsigned)step)));
}

/* Its mean size across its longer side, in cells. */
static inline float thickness_of(const Blob *blob)
{
    return (float)blob->area / (float)imax(blob->right - blob->left, blob->bottom - blob->top);
}

/* How many of the blob's cells are set in a plane of flags. */
int sdr_count_in_blob(const Blob *blob, const Plane *flags);

void sdr_paint_blob(const Blob *blob, Plane *plane, int value);

#endif
