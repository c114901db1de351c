#include "solvers/ops/algebra.h"

#include <math.h>

#include "solvers/ops/kernels.h"

enum {
    MAX_JOBS = 16,
    JOB_LINES = 192,    /* rows or columns of the result: a thinner strip slows BLAS down */
    JOB_WORK = 1 << 22, /* multiplications that are worth waking a thread for */
};

typedef struct Product {
    Matrix C, A, B;
    double alpha, beta;
    int jobs;
} Product;

void sdr_multiply_here(Matrix C, double alpha, Matrix A, Matrix B, double beta)
{
    if (C.transposed)
        C.engine->kernels->multiply(transpose(C), alpha, transpose(B), transpose(A), beta);
    else
        C.engine->kernels->multiply(C, alpha, A, B, beta);
}

static void multiply_strip(void *arg, int job, int worker)
{
    (void)worker;
    const Product *p = arg;
    const int first = (int)((int64_t)p->C.rows * job / p->jobs);
    const int count = (int)((int64_t)p->C.rows * (job + 1) / p->jobs) - first;
    sdr_multiply_here(rows_of(p->C, first, count), p->alpha, rows_of(p->A, first, count), p->B,
                      p->beta);
}

void sdr_multiply(Matrix C, double alpha, Matrix A, Matrix B, double beta)
{
    Product p = {C, A, B, alpha, beta, 1};
    if (C.cols > C.rows)
        p = (Product){transpose(C), transpose(B), transpose(A), alpha, beta, 1};
    const double jobs = fmin((double)entries(C) * A.cols / JOB_WORK, MAX_JOBS);
    while (2 * p.jobs <= jobs && 2 * p.jobs * JOB_LINES <= p.C.rows)
        p.jobs *= 2;
    sdr_pool_run(C.engine->pool, p.jobs, multiply_strip, &p);
}

void sdr_orthonormalize(Matrix A)
{
    if (A.cols)
        A.engine->kernels->orthonormalize(A, A.engine->qr_work);
}
