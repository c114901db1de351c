/* What packets give away. At a variable bit rate, motion makes them larger than they usually are at
 * the same distance from the key frame. At a constant rate they tell nothing. */
#ifndef SUNDER_VIDEO_READ_SWELL_H
#define SUNDER_VIDEO_READ_SWELL_H

#include "stretch.h"

enum {
    SWELL_GROUP = 8, /* packets that are weighed together: whole turns of P and B frames */
    SWELL_GROUPS = STRETCH_PACKETS / SWELL_GROUP,
};

/* The bytes of each whole group after a key frame. */
typedef struct Weights {
    double bytes[SWELL_GROUPS];
    int count;
} Weights;

/* Starts as zeros. */
typedef struct Swell {
    struct {
        double mean, deviation; /* bytes */
        int samples;
    } usual[SWELL_GROUPS];
    double average; /* of the means */
} Swell;

/* Of the packets before index `end`. */
void swell_weigh(Weights *weights, const Stretch *stretch, int end);

/* Takes them for those of a calm stretch. */
void swell_learn(Swell *swell, const Weights *weights);

/* Whether the packet at `index` completes a group that is larger than usual. */
bool swell_shows(const Swell *swell, const Stretch *stretch, int index);

#endif
