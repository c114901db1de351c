/* The window: frames of many ages on the model's grid, each with the cells that hid the background.
 * They are the columns of the matrix that subspace.h solves. */
#ifndef SUNDER_STREAM_MODEL_WINDOW_H
#define SUNDER_STREAM_MODEL_WINDOW_H

#include "stream/image/grid.h"

typedef struct Column {
    Frame frame;  /* its pixels are filled in only for a survey */
    Plane hidden; /* flags: missing entries */
    union {
        Plane motion; /* for a survey: how far each cell is from a frame just after */
        Plane unlike; /* and then: flags where it differs from the consensus */
    };
    Plane rival; /* for a survey: flags where it might show the background better than the rest */
    double time; /* seconds, on a clock that never steps back */
    float level; /* mean luma */
    bool fresh;  /* the solver has not seen it */
} Column;

typedef struct Window {
    Column *columns;
    int size, count;
} Window;

void sdr_window_init(Window *window, const Grid *grid, Arena *arena, int size);

/* Copies a frame's cells in, with nothing hidden. In a full window it takes the place of the column
 * that adds least to the variety of ages and of lights. */
Column *sdr_window_add(Window *window, const Frame *frame, double time);

/* Drops every second column of a window that was filled in order. */
void sdr_window_thin(Window *window);

/* Hides these cells in every column: the background there has been replaced. */
void sdr_window_forget(Window *window, const Dsp *dsp, const Plane *cells);

#endif
