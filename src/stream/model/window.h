/* The window: frames of many ages on the model's grid, each with the cells that hid the background.
 * They are the columns of the matrix that subspace.h solves. */
#ifndef SUNDER_STREAM_MODEL_WINDOW_H
#define SUNDER_STREAM_MODEL_WINDOW_H

#include "stream/image/grid.h"

typedef enum Judgement {
    UNLIKE = 1, /* it differs from the consensus */
    RIVAL = 2,  /* it might show the background better than the rest */
} Judgement;

typedef struct Column {
    Frame frame;  /* it has pixels only for a survey, and none in a huge grid */
    Plane hidden; /* flags: missing entries */
    /* For a survey, in blocks: how far it is from a frame just after, and then its Judgement. */
    union {
        Plane motion, judgement;
    };
    double time; /* seconds, on a clock that never steps back */
    float level; /* mean luma */
    bool fresh;  /* the solver has not seen it */
} Column;

typedef struct Window {
    Column *columns;
    int size, count;
    int block; /* cells to the side of one */
} Window;

/* A huge grid gets half the size. */
void sdr_window_init(Window *window, const Grid *grid, Arena *arena, int size);

/* Copies a frame's cells in, with nothing hidden. In a full window it takes the place of the column
 * that adds least to the variety of ages and of lights. */
Column *sdr_window_add(Window *window, const Frame *frame, double time);

/* Flags for the cells where the column has this judgement. */
void sdr_column_flags(Plane *flags, const Window *window, const Column *column,
                      Judgement judgement);

/* Drops every second column of a window that was filled in order. */
void sdr_window_thin(Window *window);

/* Hides these cells in every column: the background there has been replaced. */
void sdr_window_forget(Window *window, const Plane *cells);

#endif
