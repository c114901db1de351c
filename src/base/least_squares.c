#include "base/least_squares.h"

#include <lapacke.h>

bool sdr_solve(System *system)
{
    /* The lower triangle by rows is the upper one by columns. */
    return !LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', system->size, 1, system->matrix[0],
                               MAX_UNKNOWNS, system->vector, MAX_UNKNOWNS);
}
