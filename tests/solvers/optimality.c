/* The stable solvers' answers meet their optimality conditions, recomputed from L and S alone.
 *
 * With G the gradient of the misfit at M - L - S, every formulation asks that G be a multiple of a
 * subgradient of each norm: <G, L> = |G|_2 |L|_* and <G, S> = |G|_inf |S|_1. They differ in what
 * else they pin down. The exact solvers are checked against an interior-point solver in
 * tests/cli/decompose/test_decompose_optimum.py.
 */
#include "spectrum.h"

enum { ROWS = 36, COLUMNS = 24, COUNT = ROWS * COLUMNS };

static const double LAMBDA = 0.15, NOISE = 3, MU = 0.8, TAU = 55;

typedef struct Facts {
    double nuclear, l1, misfit, spectral, largest, along_L, along_S, least_S;
} Facts;

static Facts measure(const Split *x, const SunderRpcaSettings *settings)
{
    const double huber = settings->huber > 0 ? settings->huber : INFINITY;
    double G[COUNT], values[COLUMNS];
    Facts f = {0};
    for (int i = 0; i < COUNT; i++) {
        const double r = isnan(x->M[i]) ? 0 : x->M[i] - x->L[i] - x->S[i];
        G[i] = fmax(fmin(r, huber), -huber);
        f.misfit += G[i] * (2 * r - G[i]);
        f.l1 += fabs(x->S[i]);
        f.largest = fmax(f.largest, settings->nonnegative ? G[i] : fabs(G[i]));
        f.along_L += G[i] * x->L[i];
        f.along_S += G[i] * x->S[i];
        f.least_S = fmin(f.least_S, x->S[i]);
    }
    f.misfit = sqrt(f.misfit);
    singular_values(values, G, ROWS, COLUMNS);
    f.spectral = values[0];
    singular_values(values, x->L, ROWS, COLUMNS);
    for (int i = 0; i < COLUMNS; i++)
        f.nuclear += values[i];
    return f;
}

static double gap(double value, double expected)
{
    return fabs(value / expected - 1);
}

static void check_conditions(const SunderRpcaSolver *solver, SunderRpcaSettings settings,
                             const Split *problem, double bound)
{
    const bool max_form = is_among(solver, " spcp-max flip-max ");
    const double lambda = settings.lambda = max_form ? 1.5 : LAMBDA;
    Split answer = solve(&settings, problem);
    const Facts f = measure(&answer, &settings);

    double worst = fmax(gap(f.along_L, f.spectral * f.nuclear), gap(f.along_S, f.largest * f.l1));
    worst =
        fmax(worst, max_form ? gap(lambda * f.l1, f.nuclear) : gap(f.largest, lambda * f.spectral));
    if (settings.mu > 0)
        worst = fmax(worst, gap(f.spectral, settings.mu));
    else if (settings.tau > 0)
        worst = fmax(worst, gap(f.nuclear + (max_form ? 0 : lambda * f.l1), settings.tau));
    else
        worst = fmax(worst, gap(f.misfit, settings.noise));
    if (getenv("SUNDER_VERBOSE"))
        printf("  %-12s %.1e in %d iterations\n", solver->name, worst, answer.result.iterations);
    CHECKF(answer.status == SUNDER_OK && worst < bound, "%s: status %d, off by %.1e", solver->name,
           answer.status, worst);
    CHECK(gap(answer.result.nuclear_norm, f.nuclear) < 1e-4 &&
          gap(answer.result.l1_norm, f.l1) < 1e-9);
    CHECK(!settings.nonnegative || f.least_S == 0);
    free_split(&answer);
}

static void check_all(const Split *problem, int nonnegative, double huber)
{
    FOR_EACH_SOLVER(solver)
    {
        const bool dr = is_among(solver, " dr "), slow = is_among(solver, " frank-wolfe ");
        if ((strcmp(solver->family, "stable") != 0 && !dr) ||
            (huber > 0 && !(solver->features & SUNDER_RPCA_HUBER)))
            continue;
        SunderRpcaSettings settings = settings_for(solver->name);
        settings.nonnegative = nonnegative;
        settings.huber = huber;
        settings.tolerance = slow ? 1e-3 : 1e-7;
        settings.max_iterations = 20000;
        if (is_among(solver, " pspg "))
            settings.growth =
                1.02; /* its steps shrink with the smoothing, and so must not shrink fast */
        if (is_among(solver, " apg pgm admm3 frank-wolfe lagrangian "))
            settings.mu = MU;
        else if (is_among(solver, " flip-max flip-sum "))
            settings.tau = TAU;
        else
            settings.noise = NOISE;
        check_conditions(solver, settings, problem, slow ? 2e-2 : 1e-3);
        settings.mu = MU;
        if (dr)
            check_conditions(solver, settings, problem, 1e-3);
    }
}

static void with_least_squares(void)
{
    Split problem = plant(ROWS, COLUMNS, 2, 0.1, 25, 1);
    check_all(&problem, 0, 0);
    free_split(&problem);
}

static void with_missing_entries_and_a_nonnegative_s(void)
{
    Split problem = plant(ROWS, COLUMNS, 2, 0.1, 25, 2);
    for (int i = 0; i < COUNT; i++)
        problem.M[i] = i % 11 ? problem.M[i] - problem.S[i] + fabs(problem.S[i]) : NAN;
    check_all(&problem, 1, 0);
    free_split(&problem);
}

/* Negative outliers have nowhere to go but the misfit, where the Huber penalty bounds their pull.
 */
static void with_the_huber_misfit(void)
{
    Split problem = plant(ROWS, COLUMNS, 2, 0.05, 25, 3);
    check_all(&problem, 1, 0.3);
    free_split(&problem);
}

int main(void)
{
    RUN(with_least_squares);
    RUN(with_missing_entries_and_a_nonnegative_s);
    RUN(with_the_huber_misfit);
    return summary();
}
