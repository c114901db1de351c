/* Entrywise operations, split over the threads. */
#include "solvers/ops/matrix.h"

#include <string.h>

#include "solvers/ops/groups.h"
#include "solvers/ops/kernels.h"

enum {
    MAX_JOBS = 32,
    JOB_ENTRIES = 1 << 16, /* fewer are not worth waking a thread for */
};

typedef struct Sweep {
    Matrix X, Y;
    const Formula *formula;
    Band band;
    int jobs;
    union {
        Change change;
        Excess excess;
        double dot;
    } parts[MAX_JOBS];
} Sweep;

static size_t job_start(const Sweep *sweep, int job)
{
    return entries(sweep->X) * (size_t)job / (size_t)sweep->jobs;
}

static void run(Sweep *sweep, PoolJob *job)
{
    const size_t jobs = entries(sweep->X) / JOB_ENTRIES + 1;
    sweep->jobs = jobs < MAX_JOBS ? (int)jobs : MAX_JOBS;
    sdr_pool_run(sweep->X.engine->pool, sweep->jobs, job, sweep);
}

static void evaluate_job(void *arg, int job, int worker)
{
    (void)worker;
    Sweep *s = arg;
    s->parts[job].change =
        s->X.engine->kernels->evaluate(s->formula, job_start(s, job), job_start(s, job + 1));
}

Change sdr_evaluate(const Formula *formula)
{
    if (formula->band.groups)
        return sdr_evaluate_groups(formula);
    Sweep sweep = {.X = formula->terms[0].matrix, .formula = formula};
    run(&sweep, evaluate_job);
    Change total = {0};
    for (int i = 0; i < sweep.jobs; i++) {
        total.norm += sweep.parts[i].change.norm;
        total.moved += sweep.parts[i].change.moved;
        total.peak = fmax(total.peak, sweep.parts[i].change.peak);
    }
    return (Change){sqrt(total.norm), sqrt(total.moved), sqrt(total.peak)};
}

static void excess_job(void *arg, int job, int worker)
{
    (void)worker;
    Sweep *s = arg;
    s->parts[job].excess =
        s->X.engine->kernels->excess(s->X.data, s->band, job_start(s, job), job_start(s, job + 1));
}

Excess sdr_excess(Matrix X, Band band)
{
    if (band.groups)
        return sdr_group_excess(X, band);
    Sweep sweep = {.X = X, .band = band};
    run(&sweep, excess_job);
    Excess total = {0};
    for (int i = 0; i < sweep.jobs; i++) {
        const Excess *part = &sweep.parts[i].excess;
        total.count += part->count;
        total.sum += part->sum;
        total.inside += part->inside;
        total.peak = fmax(total.peak, part->peak);
    }
    return total;
}

static void dot_job(void *arg, int job, int worker)
{
    (void)worker;
    Sweep *s = arg;
    s->parts[job].dot =
        s->X.engine->kernels->dot(s->X.data, s->Y.data, job_start(s, job), job_start(s, job + 1));
}

double sdr_dot(Matrix X, Matrix Y)
{
    Sweep sweep = {.X = X, .Y = Y};
    run(&sweep, dot_job);
    double total = 0;
    for (int i = 0; i < sweep.jobs; i++)
        total += sweep.parts[i].dot;
    return total;
}

void sdr_zero(Matrix X)
{
    memset(X.data, 0, entries(X) * X.engine->entry_size);
}

void sdr_gaussian(Matrix X, Random *random)
{
    for (size_t i = 0; i < entries(X); i++)
        set_entry_at(X, i, random_normal(random));
}

void sdr_map(Matrix out, double (*f)(double, double, double), Matrix A, Matrix B, double parameter)
{
    enum { CHUNK = 256 };
    const Kernels *kernels = out.engine->kernels;
    double a[CHUNK], b[CHUNK];
    for (size_t at = 0; at < entries(out); at += CHUNK) {
        const size_t count = entries(out) - at < CHUNK ? entries(out) - at : CHUNK;
        kernels->read(a, (const char *)A.data + at * kernels->size, 1, count);
        kernels->read(b, (const char *)B.data + at * kernels->size, 1, count);
        for (size_t i = 0; i < count; i++)
            a[i] = f(a[i], b[i], parameter);
        kernels->write((char *)out.data + at * kernels->size, 1, a, count);
    }
}

static double product(double a, double b, double factor)
{
    return factor * a * b;
}

void sdr_multiply_entries(Matrix out, Matrix A, Matrix B)
{
    sdr_map(out, product, A, B, 1);
}

void sdr_scale_exactly(Matrix X, int exponent)
{
    /* In two steps, since the whole factor may not fit the type. */
    if (exponent) {
        SET(X, {ldexp(1, exponent / 2), X});
        SET(X, {ldexp(1, exponent - exponent / 2), X});
    }
}

void sdr_fill_missing(Matrix X, const uint8_t *missing, double value)
{
    for (size_t i = 0; missing && i < entries(X); i++)
        if (missing[i])
            set_entry_at(X, i, value);
}

static double sign(double x, double same, double one)
{
    return same == 0 ? 0 : copysign(one, x);
}

void sdr_sign(Matrix out, Matrix X)
{
    sdr_map(out, sign, X, X, 1);
}

void sdr_read(double *out, Matrix X)
{
    const size_t rows = (size_t)X.rows, step = X.transposed ? (size_t)X.stride : 1;
    for (int j = 0; j < X.cols; j++)
        X.engine->kernels->read(out + (size_t)j * rows, columns_of(X, j, 1).data, step, rows);
}

void sdr_write(Matrix X, const double *in)
{
    const size_t rows = (size_t)X.rows, step = X.transposed ? (size_t)X.stride : 1;
    for (int j = 0; j < X.cols; j++)
        X.engine->kernels->write(columns_of(X, j, 1).data, step, in + (size_t)j * rows, rows);
}

void *sdr_take(Layout *layout, size_t count, size_t size)
{
    void *piece = layout->base ? layout->base + layout->used : NULL;
    layout->used += ((uint64_t)count * size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return piece;
}

Matrix sdr_take_matrix(Layout *layout, Engine *engine, int rows, int cols)
{
    void *data = sdr_take(layout, (size_t)rows, (size_t)cols * engine->entry_size);
    return (Matrix){engine, data, rows, cols, rows, false};
}

void sdr_engine_init(Engine *engine, Layout *layout, bool single, int side, int threads)
{
    engine->kernels = single ? &sdr_float_kernels_c : &sdr_double_kernels_c;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        engine->kernels = single ? &sdr_float_kernels_avx2 : &sdr_double_kernels_avx2;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw"))
        engine->kernels = single ? &sdr_float_kernels_avx512 : &sdr_double_kernels_avx512;
#endif
    engine->entry_size = engine->kernels->size;
    engine->threads = threads;
    engine->qr_work = sdr_take(layout, (size_t)side * QR_WORK, engine->entry_size);
}
