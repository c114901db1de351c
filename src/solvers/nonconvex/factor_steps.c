#include "solvers/nonconvex/factor_steps.h"

static void fit_left(Svd *svd, const Factors *f, Matrix X, double ridge, double pull)
{
    sdr_multiply(f->square[0], 1, transpose(f->V), f->V, 0);
    sdr_matrix_power(svd, f->square[0], ridge + pull, -1);
    SET(f->left[0], {pull, f->U});
    sdr_multiply(f->left[0], 1, X, f->V, 1);
    sdr_multiply(f->U, 1, f->left[0], f->square[0], 0);
}

void sdr_fit_factors(Svd *svd, const Factors *f, Matrix X, double ridge, double pull)
{
    const Factors swapped = sdr_swapped(f);
    fit_left(svd, f, X, ridge, pull);
    fit_left(svd, &swapped, transpose(X), ridge, pull);
}

/* U = X (X'X)^(-1/2), by way of X = Q T, which does not square the condition of all of X. */
void sdr_polar_factor(Svd *svd, const Factors *f, Matrix X)
{
    SET(f->U, {1, X});
    sdr_orthonormalize(f->U);
    sdr_multiply(f->square[0], 1, transpose(f->U), X, 0);
    sdr_nearest_rotation(svd, f->square[0]);
    sdr_multiply(X, 1, f->U, f->square[0], 0);
    SET(f->U, {1, X});
}

void sdr_fit_weighted(Problem *p, const Factors *f, Matrix X, Matrix W)
{
    const Matrix weighted = f->right[0], gram = f->square[0],
                 sides = reshape(f->square[1], 1, f->rank);
    const size_t length = (size_t)X.cols;
    double *weights = p->lines;
    for (int i = 0; i < X.rows; i++) {
        sdr_read(weights, transpose(rows_of(W, i, 1)));
        for (size_t first = 0; first < entries(weighted); first += length)
            for (size_t j = 0; j < length; j++)
                set_entry_at(weighted, first + j, weights[j] * entry_at(f->V, first + j));
        sdr_multiply(gram, 1, transpose(weighted), f->V, 0);
        sdr_matrix_power(&p->svd, gram, 0, -1);
        sdr_multiply(sides, 1, rows_of(X, i, 1), weighted, 0);
        sdr_multiply(rows_of(f->U, i, 1), 1, sides, gram, 0);
    }
}

static double huber_weight(double r, double same, double width)
{
    return fabs(same) > width ? width / fabs(r) : 1;
}

void sdr_huber_weights(const Problem *p, Matrix W, Matrix R, double width)
{
    sdr_map(W, huber_weight, R, R, width);
    sdr_fill_missing(W, p->missing, 0);
}
