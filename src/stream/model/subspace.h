/* Robust PCA of the window. It is solved on a sample of the cells, without the hidden ones,
 * which is enough to find how the background varies over time. Only the series that are
 * kept are then extended to all cells, by a robust regression. */
#ifndef SUNDER_STREAM_MODEL_SUBSPACE_H
#define SUNDER_STREAM_MODEL_SUBSPACE_H

#include "stream/model/background.h"
#include "stream/model/window.h"
#include "sunder/rpca.h"

typedef struct Subspace {
    SunderRpca *rpca;
    bool loaded; /* the solver holds a full window */

    /* Of the last solve, strongest first; time runs over the window's columns. */
    int rank;
    float *series;                   /* rank x count, orthonormal, each of zero mean */
    float strength[SUNDER_MAX_RANK]; /* root mean square of the pattern that each one scales */
    float bound[SUNDER_MAX_RANK];    /* on its entries */

    float *matrix, *gram, *work;
    /* Leave even light to each frame's gain, since a direction for it brings only noise. A
     * correction fits no gain, and needs it. */
    bool uneven_only;
} Subspace;

SunderStatus sdr_subspace_init(Subspace *subspace, Arena *arena, const char *solver, int columns,
                               bool warm_start);
void sdr_subspace_close(Subspace *subspace);

/* Keeps up to `rank` series, or none if the solver fails. `fill` stands in for what new columns
 * hide. */
void sdr_solve_window(Subspace *subspace, Window *window, const Background *fill, const Dsp *dsp,
                      int rank);

/* A solved window, as seen from one of its columns. */
typedef struct Solved {
    const Grid *grid;
    const Subspace *subspace;
    const Window *window;
    const Column *column;
    const Background *background; /* the model's for that column */
} Solved;

/* Writes the model's mean and its first directions, and sets its coefficients to the column's. */
void sdr_install_subspace(Model *model, const Solved *in);

/* Writes the strongest direction over the model's weakest. */
void sdr_lend_direction(Model *model, const Solved *in);

/* Moves the mean of the marked cells so that the model gives the window's background there. */
void sdr_correct_model(Model *model, const Solved *in, const Plane *cells);

#endif
