#include "solvers/nonconvex/sparse_estimator.h"

static const double CHANCE = 5; /* deviations of a line's count of outliers */

/* The size that an entry must exceed to be among the largest of its line, which is a column. */
static double line_threshold(Matrix line, double share, double *values)
{
    const size_t length = (size_t)line.rows;
    const double expected = share * line.rows;
    const size_t count = (size_t)fmin(ceil(expected + CHANCE * sqrt(expected)), line.rows / 2.0);
    sdr_read(values, line);
    for (size_t i = 0; i < length; i++)
        values[i] = fabs(values[i]);
    return sdr_select(values, length, length - 1 - count);
}

void sdr_keep_largest_by_lines(const Fit *fit)
{
    Problem *p = fit->p;
    const Matrix R = fit->R;
    const double share = fit->count / p->observed, least = 2 * fit->width;
    double *of_row = p->lines, *values = p->lines + R.rows;
    for (int i = 0; i < R.rows; i++)
        of_row[i] = line_threshold(transpose(rows_of(R, i, 1)), share, values);
    for (int j = 0; j < R.cols; j++) {
        const double of_column = fmax(line_threshold(columns_of(R, j, 1), share, values), least);
        sdr_read(values, columns_of(R, j, 1));
        for (int i = 0; i < R.rows; i++)
            values[i] = fabs(values[i]) > of_column && fabs(values[i]) > of_row[i] ? values[i] : 0;
        sdr_write(columns_of(p->S, j, 1), values);
    }
}
