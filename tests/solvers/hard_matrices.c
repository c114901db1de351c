/* Decaying spectra, gross outliers and tight tolerances: where the answer has to be right. */
#include "conditions.h"

static void expect_recovery(SunderRpcaSettings settings, const Split *truth, double bound)
{
    Split answer = solve(&settings, truth);
    const double error = low_rank_error(&answer, truth);
    CHECKF(answer.status == SUNDER_OK && error < bound, "%s: status %d, error %.1e",
           settings.solver, answer.status, error);
    free_split(&answer);
}

static void a_spectrum_that_falls_80_times_is_recovered(void)
{
    const char *const names[] = {"als", "godec", "lmafit", "altproj"};
    for (int k = 0; k < 12; k++) {
        Split truth = plant_decaying(80, 60, 4, 80, 0.05, k < 4 ? 0.5 : 10, (uint64_t)k);
        SunderRpcaSettings settings = settings_for(names[k % 4]);
        settings.rank = k < 8 ? 4 : 0;
        expect_recovery(settings, &truth, 1e-3);
        free_split(&truth);
    }
}

static void a_fill_value_goes_to_s_and_m_is_kept(void)
{
    const char *const names[] = {"ialm", "admm", "admip", "apg"};
    for (int k = 0; k < 8; k++) {
        const bool single = k >= 4;
        Split truth = plant(60, 40, 2, 0.03, INFINITY, 1), back = new_split(60, 40);
        for (int i = 0; i < truth.count; i++)
            truth.M[i] = (float)(i % 97 == 5 ? 9.97e36 : i == 0 ? NAN : truth.M[i]);
        SunderRpcaSettings settings = settings_for(names[k % 4]);
        settings.precision = single ? SUNDER_RPCA_FLOAT : SUNDER_RPCA_DOUBLE;
        SunderRpca *rpca;
        REQUIRE(sunder_rpca_open(&rpca, &settings, 60, 40) == SUNDER_OK);
        put(rpca, single, 0, 40, truth.M, 60);
        CHECK(sunder_rpca_solve(rpca) == SUNDER_OK);
        fetch(rpca, single, SUNDER_RPCA_LOW_RANK, &back);
        CHECKF(low_rank_error(&back, &truth) < 2e-3, "%s: error %.1e", settings.solver,
               low_rank_error(&back, &truth));
        fetch(rpca, single, SUNDER_RPCA_SPARSE, &back);
        CHECK(back.S[5] == truth.M[5] &&
              fabs(sunder_rpca_result(rpca)->l1_norm / truth.M[5] - 25) < 1e-6);
        fetch(rpca, single, SUNDER_RPCA_INPUT, &back);
        CHECK(isnan(back.S[0]) && distance(back.S + 1, truth.M + 1, truth.count - 1) == 0);
        sunder_rpca_close(&rpca);
        free_split(&back);
        free_split(&truth);
    }
}

/* As when some columns are in other units. */
static void large_entries_of_l_are_not_taken_for_outliers(void)
{
    Split truth = new_split(60, 40);
    for (int i = 0; i < truth.count; i++)
        truth.M[i] = truth.L[i] = (2 + sin(i % 60)) * (i / 60 % 4 ? 1 : 1e5);
    truth.M[77] = 1e30;
    expect_recovery(settings_for("ialm"), &truth, 1e-5);
    free_split(&truth);
}

static void fill_values_that_swamp_the_rest_are_no_success(void)
{
    Split problem = plant(30, 60, 2, 0, INFINITY, 2);
    for (int j = 0; j < 60; j++)
        problem.M[j * 30] = 9.97e36; /* a whole long line is cheaper in L */
    const SunderRpcaSettings settings = settings_for("ialm");
    Split answer = solve(&settings, &problem);
    CHECK(answer.status == SUNDER_STOPPED_EARLY ||
          distance(answer.L + 1, problem.L + 1, 29) < 1e-3);
    free_split(&answer);
    free_split(&problem);
}

static void a_tight_tolerance_means_optimal(void)
{
    const char *const names[] = {"ialm", "ialm", "admip", "ealm", "apg"};
    int claims = 0;
    for (int k = 0; k < 10; k++) {
        Split problem = plant(44, 38, 3, 0.1, INFINITY, (uint64_t)k);
        SunderRpcaSettings settings = settings_for("admm");
        settings.tolerance = 1e-10;
        settings.noise = 0;
        Split optimum = solve(&settings, &problem);
        settings.solver = names[k % 5];
        Split answer = solve(&settings, &problem);
        CHECK(optimum.status == SUNDER_OK && answer.status >= 0);
        claims += answer.status == SUNDER_OK;
        CHECKF(answer.status ||
                   (answer.result.gap <= 1e-8 && low_rank_error(&answer, &optimum) < 1e-6),
               "%s: %.1e from the optimum", settings.solver, low_rank_error(&answer, &optimum));
        free_split(&answer);
        free_split(&optimum);
        free_split(&problem);
    }
    CHECKF(claims >= 8, "only %d converged", claims);
}

static double penalty_cost(const Split *x, double lambda, double mu)
{
    double *G = new_misfit(x);
    const double misfit = distance(G, NULL, x->count);
    free(G);
    return nuclear_norm(x->L, x->rows, x->cols) + lambda * l1_distance(x->S, NULL, x->count) +
           misfit * misfit / (2 * mu);
}

static void the_gap_bounds_the_distance_from_the_optimum(void)
{
    Split problem = plant(30, 20, 2, 0.1, 30, 3);
    SunderRpcaSettings settings = settings_for("dr");
    settings.tolerance = 1e-9;
    Split exact = solve(&settings, &problem);
    const double mu = settings.mu = 0.5, lambda = exact.result.lambda;
    Split soft = solve(&settings, &problem);
    FOR_EACH_SOLVER(solver)
    {
        const bool penalty = is_among(solver, " apg pgm admm3 frank-wolfe lagrangian ");
        for (int steps = 3; steps <= 300; steps *= 10) {
            settings = settings_for(solver->name);
            settings.max_iterations = steps;
            settings.mu = penalty ? mu : 0;
            Split x = solve(&settings, &problem);
            CHECKF(isnan(x.result.gap) ==
                       (!strcmp(solver->family, "non-convex") || is_among(solver, " trimmed ")),
                   "%s", solver->name);
            const double least =
                penalty ? penalty_cost(&soft, lambda, mu) / penalty_cost(&x, lambda, mu)
                        : exact.result.objective / pursuit_cost(&x, x.L, lambda);
            if (penalty || (!strcmp(solver->family, "exact") && !is_among(solver, " svt ")))
                CHECKF(1 - least <= x.result.gap + 1e-7, "%s after %d: %.1e above, gap %.1e",
                       solver->name, steps, 1 - least, x.result.gap);
            free_split(&x);
        }
    }
    CHECK(exact.result.gap < 1e-7 && soft.result.gap < 1e-7);
    free_split(&soft);
    free_split(&exact);
    free_split(&problem);
}

int main(void)
{
    RUN(a_spectrum_that_falls_80_times_is_recovered);
    RUN(a_fill_value_goes_to_s_and_m_is_kept);
    RUN(large_entries_of_l_are_not_taken_for_outliers);
    RUN(fill_values_that_swamp_the_rest_are_no_success);
    RUN(a_tight_tolerance_means_optimal);
    RUN(the_gap_bounds_the_distance_from_the_optimum);
    return summary();
}
