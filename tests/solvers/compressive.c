/* Recovery from half as many measurements as entries, through the callbacks of rpca.h. */
#include "conditions.h"

enum { ROWS = 28, COLUMNS = 24, COUNT = ROWS * COLUMNS, MEASURED = COUNT / 2 };

static const double GAIN = 37; /* far from the 1 that the solvers work with */
static double A[MEASURED * COUNT], b[MEASURED];

static int forward(void *user, const void *in, void *out)
{
    cblas_dgemv(CblasColMajor, CblasNoTrans, MEASURED, COUNT, 1, A, MEASURED, in, 1, 0, out, 1);
    return user && --*(int *)user == 0;
}

static int adjoint(void *user, const void *in, void *out)
{
    (void)user;
    cblas_dgemv(CblasColMajor, CblasTrans, MEASURED, COUNT, 1, A, MEASURED, in, 1, 0, out, 1);
    return 0;
}

static SunderRpcaSettings sensing_settings(const char *solver)
{
    SunderRpcaSettings settings = settings_for(solver);
    settings.measurements = MEASURED;
    settings.forward = forward;
    settings.adjoint = adjoint;
    return settings;
}

static void measure(const Split *truth, double deviation)
{
    Random random = {1};
    for (int i = 0; i < MEASURED * COUNT; i++)
        A[i] = GAIN * random_normal(&random) / sqrt(MEASURED);
    forward(NULL, truth->M, b);
    for (int i = 0; i < MEASURED; i++)
        b[i] += deviation * random_normal(&random);
}

/* The answer's M is L + S + A'(b - A(L + S)) / GAIN^2, so that its misfit is the gradient. */
static Split recover(const SunderRpcaSettings *settings)
{
    Split x = new_split(ROWS, COLUMNS);
    SunderRpca *rpca;
    REQUIRE(sunder_rpca_open(&rpca, settings, ROWS, COLUMNS) == SUNDER_OK);
    CHECK(sunder_rpca_set_columns(rpca, 0, 1, x.M, ROWS) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_rpca_set_measurements(rpca, b) == SUNDER_OK);
    x.status = sunder_rpca_solve(rpca);
    x.result = *sunder_rpca_result(rpca);
    fetch(rpca, false, SUNDER_RPCA_LOW_RANK, &x);
    fetch(rpca, false, SUNDER_RPCA_SPARSE, &x);
    sunder_rpca_close(&rpca);

    double r[MEASURED];
    for (int i = 0; i < COUNT; i++)
        x.M[i] = x.L[i] + x.S[i];
    forward(NULL, x.M, r);
    cblas_daxpy(MEASURED, -1, b, 1, r, 1);
    x.noise = distance(r, NULL, MEASURED);
    cblas_dgemv(CblasColMajor, CblasTrans, MEASURED, COUNT, -1 / (GAIN * GAIN), A, MEASURED, r, 1,
                1, x.M, 1);
    return x;
}

static void every_solver_with_an_operator_recovers_l(void)
{
    Split truth = plant_decaying(ROWS, COLUMNS, 2, 3, 0.015, 5, 2);
    measure(&truth, 0);
    const double nuclear = nuclear_norm(truth.L, ROWS, COLUMNS),
                 l1 = l1_distance(truth.S, NULL, COUNT);
    FOR_EACH_SOLVER(solver)
    {
        SunderRpcaSettings settings = sensing_settings(solver->name);
        if (!(solver->features & SUNDER_RPCA_OPERATOR)) {
            CHECK(sunder_rpca_memory(&settings, ROWS, COLUMNS, &(uint64_t){0}) ==
                  SUNDER_ERR_UNSUPPORTED);
            continue;
        }
        CHECK(!sunder_rpca_lacking(&settings) == is_among(solver, " lagrangian spcp-sum "));
        const bool max_form = is_among(solver, " spcp-max flip-max ");
        settings.rank = 2;
        settings.sparsity = 0.03;
        settings.lambda = max_form ? nuclear / l1 : 0;
        settings.tau = max_form ? nuclear : nuclear + l1 / sqrt(ROWS);
        settings.mu = 1; /* about 1e-3 GAIN^2; at a weight of 0, `lagrangian` would crawl */
        Split x = recover(&settings);
        printf("  %s: error %.1e in %d iterations\n", solver->name, low_rank_error(&x, &truth),
               x.result.iterations);
        CHECK(x.status == SUNDER_OK && low_rank_error(&x, &truth) < 1e-3);
        free_split(&x);
    }
    free_split(&truth);
}

static void with_noise_the_answers_are_stationary(void)
{
    Split truth = plant_decaying(ROWS, COLUMNS, 1, 1, 0.015, 5, 3);
    measure(&truth, 0.5);
    SunderRpcaSettings settings = sensing_settings("sparcs");
    settings.rank = 1;
    settings.sparsity = 0.01;
    Split greedy = recover(&settings);
    CHECKF(greedy.status == SUNDER_OK && slope_on_manifold(&greedy) < 1e-3, "status %d, slope %.1e",
           greedy.status, slope_on_manifold(&greedy));
    for (int i = 0; i < COUNT; i++)
        CHECK(greedy.S[i] == 0 || fabs(greedy.M[i] - greedy.L[i] - greedy.S[i]) < 1e-3);

    settings.solver = "lagrangian";
    settings.mu = 200;
    Split convex = recover(&settings);
    double *G = new_misfit(&convex), values[COLUMNS];
    singular_values(values, G, ROWS, COLUMNS);
    CHECK(fabs(values[0] * GAIN * GAIN / settings.mu - 1) < 1e-3 && convex.result.gap < 1e-3);
    CHECK(fabs(convex.result.mu / settings.mu - 1) < 1e-9);

    settings.solver = "spcp-sum";
    settings.noise = convex.noise;
    Split bounded = recover(&settings);
    CHECK(low_rank_error(&bounded, &convex) < 1e-3);
    free(G);
    free_split(&bounded);
    free_split(&convex);
    free_split(&greedy);
    free_split(&truth);
}

static void sparcs_is_admira_or_cosamp_alone(void)
{
    for (int cosamp = 0; cosamp < 2; cosamp++) {
        Split truth = plant_decaying(ROWS, COLUMNS, cosamp ? 0 : 2, 1, cosamp ? 0.05 : 0, 5, 4);
        measure(&truth, 0);
        SunderRpcaSettings settings = sensing_settings("sparcs");
        settings.rank = cosamp ? SUNDER_RPCA_NO_RANK : 2;
        settings.sparsity = cosamp ? 0.08 : 1e-9;
        Split x = recover(&settings);
        CHECKF(x.status == SUNDER_OK &&
                   distance(x.L, truth.L, 2 * COUNT) < 1e-4 * distance(truth.M, NULL, COUNT),
               "case %d: status %d, %.1e off", cosamp, x.status, distance(x.L, truth.L, 2 * COUNT));
        free_split(&x);
        free_split(&truth);
    }
}

static void the_operator_can_cancel_and_bad_data_is_refused(void)
{
    SunderRpcaSettings settings = sensing_settings("lagrangian");
    for (int k = 0; k < 3; k++) {
        int calls_left = k ? 50 : 1;
        settings.operator_user = &calls_left;
        b[0] = k == 2 ? NAN : 1;
        Split x = recover(&settings);
        CHECK(x.status == (k == 2 ? SUNDER_ERR_DATA : SUNDER_ERR_CANCELLED));
        free_split(&x);
    }
    settings.adjoint = NULL;
    CHECK(sunder_rpca_memory(&settings, ROWS, COLUMNS, &(uint64_t){0}) == SUNDER_ERR_ARGUMENT);
}

int main(void)
{
    RUN(every_solver_with_an_operator_recovers_l);
    RUN(with_noise_the_answers_are_stationary);
    RUN(sparcs_is_admira_or_cosamp_alone);
    RUN(the_operator_can_cancel_and_bad_data_is_refused);
    return summary();
}
