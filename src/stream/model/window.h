/* The sliding window: robust PCA of recent frames. It is solved on a sample of the cells, which is
 * enough to find how the background varies over time. Only the series that are kept are then
 * extended to all cells, by a robust regression. */
#ifndef SUNDER_STREAM_MODEL_WINDOW_H
#define SUNDER_STREAM_MODEL_WINDOW_H

#include "stream/model/model.h"
#include "sunder/rpca.h"

typedef struct Column {
    int64_t number; /* counts the frames added */
    bool passing;   /* gives way as soon as it has been solved */
    bool fresh;     /* the solver has not seen it */
} Column;

/* How to add a frame. */
enum { WITH_PIXELS = 1, /* which only the median needs */ PASSING = 2 };

typedef struct Window {
    SunderRpca *rpca;
    Frame *frames;
    Column columns[SUNDER_MAX_WINDOW];
    int size, count;
    int64_t added;
    bool loaded; /* the solver holds a full window */

    /* Of the last solve, strongest first; time runs over the places. */
    int rank;
    float *series;                   /* rank x count, orthonormal, each of zero mean */
    float strength[SUNDER_MAX_RANK]; /* root mean square of the pattern that each one scales */

    float bound[SUNDER_MAX_RANK]; /* on its entries */

    float *matrix, *gram, *work;
} Window;

SunderStatus sdr_window_init(Window *window, const Grid *grid, Arena *arena, const char *solver,
                             int size, bool warm_start);
void sdr_window_close(Window *window);
void sdr_window_clear(Window *window);

/* Copies a frame in, over a passing one or else the oldest if need be, and returns its place. */
int sdr_window_add(Window *window, const Frame *frame, int flags);

/* Drops every second frame of a window that has just filled. */
void sdr_window_thin(Window *window);

/* Keeps up to `rank` series. If the solver fails, it keeps none. */
void sdr_window_solve(Window *window, const Dsp *dsp, int rank);

void sdr_window_median(Frame *median, const Grid *grid, const Window *window);

/* Writes the mean and the first window->rank directions of the model. */
void sdr_window_install(Model *model, const Grid *grid, const Window *window);

/* Writes the strongest direction over direction k of the model. */
void sdr_window_lend(Model *model, const Grid *grid, const Window *window, int k);

/* The weights that give an installed model the background of the frame at this place. */
Coefficients sdr_window_coefficients(const Window *window, int place);

#endif
