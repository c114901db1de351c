/* A background that does not change (Li, Ng and Yuan, 2015):
 *
 *     min |S|_1  subject to  [x, x, ..., x] + S = M.
 *
 * The rows are separate, and the answer for each is its median.
 */
#include "solvers/common/problem.h"

static double row_median(Problem *p, int row)
{
    double *values = p->lines;
    sdr_read(values, transpose(rows_of(p->M, row, 1)));
    size_t count = 0;
    for (size_t j = 0; j < (size_t)p->M.cols; j++)
        if (!p->missing || !p->missing[j * (size_t)p->M.rows + (size_t)row])
            values[count++] = values[j];
    if (!count)
        return 0;
    const double upper = sdr_select(values, count, count / 2);
    return count % 2 ? upper : (upper + sdr_select(values, count / 2, count / 2 - 1)) / 2;
}

static void solve(Problem *p)
{
    double *medians = p->lines + p->M.cols;
    for (int i = 0; i < p->M.rows; i++)
        medians[i] = row_median(p, i);
    for (int j = 0; j < p->M.cols; j++)
        sdr_write(columns_of(p->L, j, 1), medians);
    SET(p->S, {1, p->M}, {-1, p->L});
    p->state.nuclear_norm = NORM({1, p->L});
    p->state.rank = p->state.nuclear_norm > 0;
    sdr_continue(p, 0, 0);
}

const Solver sdr_median = {
    .info = {"median", "non-convex", "a static background: the median of each row",
             SUNDER_RPCA_MISSING, 1e-7, 1},
    .solve = solve,
};
