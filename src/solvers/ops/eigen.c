#include "solvers/ops/eigen.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>

void sdr_eigen(Svd *svd, double *A, int order)
{
    if (LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', order, A, order, svd->values, svd->work,
                            svd->work_length, svd->integer_work, 5 * order + 3))
        svd->engine->failed = true;
    for (int i = 0, j = order - 1; i < j; i++, j--) {
        cblas_dswap(order, A + i * order, 1, A + j * order, 1);
        cblas_dswap(1, svd->values + i, 1, svd->values + j, 1);
    }
}

static double lost_in_rounding(const Svd *svd)
{
    const double rounding = svd->engine->entry_size == sizeof(float) ? FLT_EPSILON : DBL_EPSILON;
    return 8 * rounding * fabs(svd->values[0]);
}

double sdr_matrix_power(Svd *svd, Matrix A, double shift, double power)
{
    const int n = A.rows;
    double *Q = svd->grams;
    sdr_read(Q, A);
    sdr_eigen(svd, Q, n);
    for (int i = 0; i < n; i++) {
        const double value = svd->values[i] + shift;
        const bool kept = value > lost_in_rounding(svd);
        cblas_dscal(n, kept ? pow(value, power / 2) : 0, Q + i * n, 1);
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n, n, n, 1, Q, n, Q, n, 0, svd->work, n);
    sdr_write(A, svd->work);
    return svd->values[0];
}

double *sdr_small_svd(Svd *svd, Matrix A)
{
    const int m = A.rows, n = A.cols;
    double *Vt = svd->work;
    sdr_read(svd->grams, A);
    if (LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'O', 'S', m, n, svd->grams, m, svd->values, NULL, 1,
                            Vt, n, Vt + n * n, svd->work_length - n * n))
        svd->engine->failed = true;
    return Vt;
}

void sdr_nearest_rotation(Svd *svd, Matrix A)
{
    const int n = A.rows;
    double *Vt = sdr_small_svd(svd, A), *U = svd->grams, *out = Vt + n * n;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, U, n, Vt, n, 0, out, n);
    sdr_write(A, out);
}

void sdr_pseudo_inverse(Svd *svd, Matrix A)
{
    const int n = A.rows;
    double *Vt = sdr_small_svd(svd, A), *U = svd->grams, *out = Vt + n * n;
    for (int i = 0; i < n; i++)
        cblas_dscal(n, svd->values[i] > lost_in_rounding(svd) ? 1 / svd->values[i] : 0, U + i * n,
                    1);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasTrans, n, n, n, 1, Vt, n, U, n, 0, out, n);
    sdr_write(A, out);
}
