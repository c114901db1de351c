/* On real data no column of S is quite zero: it also takes the noise and whatever moves. Those
 * leave most entries of a column small, where a foreign column differs almost everywhere.
 */
#include "solvers/columns/outlying.h"

static const double MOST = 0.8;   /* of a column's norm: with that in S it is an outlier anyway */
static const double UNUSUAL = 6;  /* times the typical column's median entry of S */
static const double FAINT = 0.03; /* of the column's RMS entry: a median below it never counts */

/* A packed copy of line j of X, in work matrix k. */
static Matrix copy_line(Problem *p, Matrix X, int j, int k, double *values)
{
    const Matrix line = columns_of(by_lines(p, X), j, 1), copy = reshape(p->work[k], line.rows, 1);
    sdr_read(values, line);
    sdr_write(copy, values);
    return copy;
}

/* The median entry of a column of S, over the RMS entry of that column of M; infinite if S has most
 * of it. The penalty on the columns of L moves a share of each into S, which is left out. */
static double spread_of(Problem *p, int j, double *values)
{
    const Matrix m = copy_line(p, p->M, j, 0, values), l = copy_line(p, p->L, j, 1, values);
    const Matrix s = copy_line(p, p->S, j, 2, values);
    const size_t length = entries(m);
    const double norm = NORM({1, m});
    if (norm == 0 || NORM({1, s}) > MOST * norm)
        return norm > 0 ? INFINITY : 0;
    SET(s, {1, s}, {-sdr_dot(s, l) / fmax(sdr_dot(l, l), DBL_MIN), l});
    for (size_t i = 0; i < length; i++)
        values[i] = fabs(entry_at(s, i));
    return sdr_select(values, length, length / 2) * sqrt((double)length) / norm;
}

void sdr_mark_outlying(Problem *p)
{
    const size_t n = p->groups.count;
    double *spreads = p->lines, *sorted = spreads + n, *values = sorted + n;
    for (size_t j = 0; j < n; j++)
        spreads[j] = sorted[j] = spread_of(p, (int)j, values);
    const double limit = fmax(UNUSUAL * sdr_select(sorted, n, n / 2), FAINT);
    for (size_t j = 0; j < n; j++)
        p->outlying[j] = spreads[j] > limit || isinf(spreads[j]);
}
