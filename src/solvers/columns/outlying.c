/* On real data no column of S is quite zero: it also takes the noise and whatever moves. Those
 * leave most entries of a column small, where a foreign column differs almost everywhere.
 */
#include "solvers/columns/outlying.h"

static const double MOST = 0.8;   /* of a column's norm: with that in S it is an outlier anyway */
static const double UNUSUAL = 6;  /* times the typical column's median entry of S */
static const double FAINT = 0.03; /* of the column's RMS entry: a median below it never counts */

/* The median entry of a column of S, over the RMS entry of that column of M. The penalty on the
 * columns of L moves a share of each into S, which is left out. */
static double spread_of(Problem *p, int j, double *values)
{
    const size_t rows = (size_t)p->M.rows;
    const double norm = NORM({1, columns_of(p->M, j, 1)});
    const Matrix l = columns_of(p->L, j, 1), s = columns_of(p->S, j, 1),
                 rest = columns_of(p->work[0], 0, 1);
    SET(rest, {1, s}, {-sdr_dot(s, l) / fmax(sdr_dot(l, l), DBL_MIN), l});
    sdr_read(values, rest);
    for (size_t i = 0; i < rows; i++)
        values[i] = fabs(values[i]);
    return norm > 0 ? sdr_select(values, rows, rows / 2) * sqrt((double)rows) / norm : 0;
}

void sdr_mark_outlying(Problem *p, uint8_t *outlying)
{
    const int n = p->M.cols;
    double *spreads = p->lines, *sorted = spreads + n, *values = sorted + n;
    for (int j = 0; j < n; j++)
        spreads[j] = sorted[j] = spread_of(p, j, values);
    const double limit = fmax(UNUSUAL * sdr_select(sorted, (size_t)n, (size_t)n / 2), FAINT);
    for (int j = 0; j < n; j++) {
        const double whole = NORM({1, columns_of(p->M, j, 1)});
        const double part = NORM({1, columns_of(p->S, j, 1)});
        outlying[j] = whole > 0 && (spreads[j] > limit || part > MOST * whole);
    }
}
