/* Thresholds on groups of entries: whole columns, whole rows, or the tiles of a picture. */
#ifndef SUNDER_SOLVERS_GROUPS_H
#define SUNDER_SOLVERS_GROUPS_H

#include "solvers/ops/view.h"

/* Entry (i, j) is in group of_row[i] + across * (j / span). */
struct Groups {
    int *of_row;
    int across, span;
    size_t count;
    double *norms; /* of the matrix that was last looked at */
};

/* sdr_evaluate() and sdr_excess() of a whole matrix, for a band with groups. One that is open on
 * one side measures only the entries on the other. */
Change sdr_evaluate_groups(const Formula *formula);
Excess sdr_group_excess(Matrix X, Band band);

static inline size_t group_of(const Groups *groups, int row, int column)
{
    return (size_t)groups->of_row[row] + (size_t)groups->across * (size_t)(column / groups->span);
}

#endif
