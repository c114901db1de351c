/* Chooses lambda and a second parameter by Nelder-Mead on a held-out column, after Aravkin, Becker,
 * Cevher and Olsen (2014).
 *
 * They score a setting by one column's distance from the span of L. That is blind to an L that is
 * merely too small, and a larger span can only lower it. Our column runs diagonally, with an entry
 * from each row of the tall view. It is solved as missing, and the score is the mean error of L
 * there.
 */
#include <stdlib.h>

#include "solvers/handle.h"

enum { MAX_SOLVES = 50 };
static const double FAR = 1.6, FIRST_STEP = 0.3, LAST_STEP = 0.02; /* in a logarithm */
static const double WORTHWHILE = 0.999; /* a score above this share of the start's is a tie */

typedef struct Point {
    double at[2], score;
} Point;

typedef struct Tuning {
    SunderRpca *rpca;
    double *parameters[2], start[2], unused;
    double *held_out;
    int solves;
    SunderStatus status;
} Tuning;

static Matrix diagonal_entry(const Problem *p, Matrix X, int index)
{
    return columns_of(rows_of(tall_view(&p->svd, X), index, 1), index % p->svd.side, 1);
}

static double score(const Tuning *t)
{
    const Problem *p = &t->rpca->problem;
    const double cap = t->rpca->gross.cap; /* a gross entry would drown the sum */
    double sum = 0;
    for (int i = 0; i < p->svd.length; i++) {
        double predicted;
        sdr_read(&predicted, diagonal_entry(p, p->L, i));
        if (!isnan(t->held_out[i]))
            sum += fabs(predicted - fmax(fmin(t->held_out[i], cap), -cap) / p->unit);
    }
    return sum;
}

static void apply(const Tuning *t, Point point)
{
    for (int i = 0; i < 2; i++)
        *t->parameters[i] = t->start[i] * exp(point.at[i]);
}

static bool solve(Tuning *t)
{
    sunder_rpca_reset(t->rpca);
    if (t->status >= 0)
        t->status = sunder_rpca_solve(t->rpca);
    t->solves++;
    return t->status >= 0;
}

static Point try_point(Tuning *t, Point point)
{
    apply(t, point);
    point.score = solve(t) ? score(t) : INFINITY;
    return point;
}

/* Scores the point at `from` + share (`to` - `from`). */
static Point try_between(Tuning *t, Point from, Point to, double share)
{
    for (int i = 0; i < 2; i++)
        from.at[i] += share * (to.at[i] - from.at[i]);
    return try_point(t, from);
}

static int by_score(const void *a, const void *b)
{
    const double first = ((const Point *)a)->score, second = ((const Point *)b)->score;
    return (first > second) - (first < second);
}

static double distance(Point a, Point b)
{
    return hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]);
}

static Point nelder_mead(Tuning *t, Point start)
{
    /* The score is flat where L is all of M or none of it, so first look further afield. */
    Point best = start;
    for (int i = 0; i < 8; i++) {
        Point far = i < 4 ? start : best;
        far.at[i / 4] = FAR * (double[]){-1, 1, -0.5, 0.5}[i % 4];
        far = try_point(t, far);
        best = far.score < best.score ? far : best;
    }
    Point x[3] = {best, try_point(t, (Point){{best.at[0] + FIRST_STEP, best.at[1]}, 0}),
                  try_point(t, (Point){{best.at[0], best.at[1] - FIRST_STEP}, 0})};
    for (;;) {
        qsort(x, 3, sizeof *x, by_score);
        const double size = fmax(distance(x[0], x[1]), distance(x[0], x[2]));
        if (t->status < 0 || t->solves >= MAX_SOLVES || size < LAST_STEP)
            return x[0].score < WORTHWHILE * start.score ? x[0] : start;

        const Point centre = {{(x[0].at[0] + x[1].at[0]) / 2, (x[0].at[1] + x[1].at[1]) / 2}, 0};
        Point next = try_between(t, centre, x[2], -1);
        if (next.score < x[0].score) {
            const Point further = try_between(t, centre, x[2], -2);
            next = further.score < next.score ? further : next;
        } else if (next.score >= x[1].score) {
            const Point better = next.score < x[2].score ? next : x[2];
            next = try_between(t, centre, better, 0.5);
            if (next.score >= better.score) {
                x[1] = try_between(t, x[0], x[1], 0.5);
                next = try_between(t, x[0], x[2], 0.5);
            }
        }
        x[2] = next;
    }
}

/* The first solve says which parameters the solver uses, and where they start. */
static void search(Tuning *t)
{
    SunderRpcaSettings *settings = &t->rpca->settings;
    const SunderRpcaResult *result = &t->rpca->problem.result;
    if (!solve(t))
        return;
    const struct {
        double *parameter, value;
    } seconds[] = {{&settings->mu, result->mu},
                   {&settings->noise, result->noise},
                   {&settings->tau, result->tau},
                   {&t->unused, 1}};
    int second = 0;
    while (seconds[second].value <= 0)
        second++;
    t->parameters[0] = &settings->lambda;
    t->parameters[1] = seconds[second].parameter;
    t->start[0] = result->lambda;
    t->start[1] = seconds[second].value;
    apply(t, nelder_mead(t, (Point){{0, 0}, score(t)}));
}

SunderStatus sunder_rpca_tune(SunderRpca *rpca)
{
    if (!rpca || rpca->solving || rpca->problem.svd.side < 3)
        return SUNDER_ERR_ARGUMENT;
    if (!(rpca->problem.solver->info.features & SUNDER_RPCA_TUNE) || rpca->settings.measurements)
        return SUNDER_ERR_UNSUPPORTED;
    const Problem *p = &rpca->problem;
    const int count = p->svd.length;
    Tuning t = {.rpca = rpca, .held_out = calloc((size_t)count, sizeof(double))};
    if (!t.held_out)
        return SUNDER_ERR_MEMORY;

    for (int i = 0; i < count; i++) {
        sdr_read(&t.held_out[i], diagonal_entry(p, p->M, i));
        sdr_write(diagonal_entry(p, p->M, i), &(double){NAN});
    }
    const SunderRpcaSettings before = rpca->settings;
    search(&t);
    for (int i = 0; i < count; i++)
        sdr_write(diagonal_entry(p, p->M, i), &t.held_out[i]);
    free(t.held_out);
    sunder_rpca_reset(rpca);
    if (t.status < 0)
        rpca->settings = before;
    return t.status < 0 ? t.status : SUNDER_OK;
}
