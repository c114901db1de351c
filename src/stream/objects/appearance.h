/* What a thing looks like: a coarse picture of its box, and how often it fills each part. After
 * Senior et al., "Appearance models for occlusion handling", 2006. */
#ifndef SUNDER_STREAM_OBJECTS_APPEARANCE_H
#define SUNDER_STREAM_OBJECTS_APPEARANCE_H

#include "stream/objects/sight.h"

enum { LOOK_COLUMNS = 6, LOOK_ROWS = 12, LOOK_SAMPLES = LOOK_COLUMNS * LOOK_ROWS };

typedef struct Appearance {
    float filled[LOOK_SAMPLES]; /* 0..1 */
    float colours[CHANNELS][LOOK_SAMPLES];
} Appearance;

/* Moves it by `rate` towards what the box shows. */
void sdr_learn_appearance(Appearance *look, const Sight *sight, Rect box, float rate);

/* How well it explains the box, from -1 to 1. Cells that are set in `taken`, which may be NULL,
 * belong to something in front and tell nothing. */
float sdr_fit_appearance(const Appearance *look, const Sight *sight, const Plane *taken, Rect box);

/* Sets the cells that it fills. Returns the share of them that was foreground and not yet set. */
float sdr_take_cells(Plane *taken, const Appearance *look, const Sight *sight, Rect box);

/* The mean difference in colour between their rows, in levels. Rows survive a turn. */
float sdr_unlikeness(const Appearance *a, const Appearance *b);

#endif
