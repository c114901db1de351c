/* The solvers and penalties with a model of their own recover a planted problem of that kind. With
 * noise, where the planted answer is not the solution, they meet their optimality conditions. */
#include "conditions.h"

static Split solved(SunderRpcaSettings settings, const Split *truth, double bound)
{
    Split x = solve(&settings, truth);
    CHECKF(x.status == SUNDER_OK && low_rank_error(&x, truth) < bound, "%s: status %d, error %.1e",
           settings.solver, x.status, low_rank_error(&x, truth));
    return x;
}

static void add_noise(Split *x, double deviation)
{
    Random random = {99};
    for (int i = 0; i < x->count; i++)
        x->M[i] += deviation * random_normal(&random);
}

static void hide(Split *x, double share)
{
    Random random = {98};
    for (int i = 0; i < x->count; i++)
        x->M[i] = random_uniform(&random) < share ? NAN : x->M[i];
}

/* Takes over the problem. `violation` is of the answer with noise. */
static void check_both(SunderRpcaSettings settings, Split truth, double (*violation)(const Split *),
                       double bound)
{
    Split clean = solved(settings, &truth, 1e-4);
    add_noise(&truth, 0.01);
    Split noisy = solved(settings, &truth, 2e-2);
    CHECKF(violation(&noisy) < bound, "%s: off by %.1e", settings.solver, violation(&noisy));
    free_split(&noisy);
    free_split(&clean);
    free_split(&truth);
}

static void altproj_ends_at_a_fixed_point_of_both_projections(void)
{
    Split truth = plant_decaying(60, 50, 3, 10, 0.05, 5, 1);
    check_both(settings_for("altproj"), truth, slope_on_manifold, 1e-5);
    check_both(settings_for("altproj"), plant(40, 70, 2, 0.05, INFINITY, 2), disorder_of_support,
               1e-12);
}

static void manifold_has_no_riemannian_gradient_with_either_retraction(void)
{
    SunderRpcaSettings settings = settings_for("manifold");
    check_both(settings, plant_decaying(60, 50, 3, 10, 0.05, 5, 3), slope_on_manifold, 1e-5);
    settings.retraction = SUNDER_RPCA_PROJECTIVE;
    check_both(settings, plant_decaying(50, 60, 3, 10, 0.05, 5, 4), slope_on_manifold, 1e-5);
}

static double l1_descent(const Split *x)
{
    return descent_on_manifold(x, x->M, 0);
}

static double pursuit_descent(const Split *x)
{
    return descent_on_manifold(x, x->M, 1 / x->result.lambda);
}

static void the_l1_models_have_no_direction_of_descent(void)
{
    check_both(settings_for("stiefel-l1"), plant(50, 40, 2, 0.1, INFINITY, 5), l1_descent, 1e-9);
    check_both(settings_for("trust-region"), plant(50, 40, 2, 0.1, INFINITY, 6), pursuit_descent,
               1e-9);
}

static void the_completions_fill_in_a_third_of_the_entries(void)
{
    Split truth = plant(70, 50, 2, 0.03, INFINITY, 7);
    hide(&truth, 0.33);
    check_both(settings_for("grassmann"), truth, slope_on_manifold, 1e-4);
    truth = plant(90, 30, 2, 0.01, INFINITY, 8);
    hide(&truth, 0.33);
    check_both(settings_for("facial"), truth, slope_within_face, 1e-4);
}

/* The rows balance, and an entry of S pulls with a force that falls with its root. */
static double root_penalty_violation(const Split *x)
{
    double least = INFINITY, most = 0;
    for (int i = 0; i < x->count; i++) {
        const double weight =
            (x->M[i] - x->L[i] - x->S[i]) * copysign(sqrt(fabs(x->S[i])), x->S[i]);
        least = x->S[i] != 0 ? fmin(least, weight) : least;
        most = fmax(most, weight);
    }
    return fmax(imbalance_of_rows(x, false), (most / least - 1) / 1000);
}

static void static_is_not_dragged_by_outliers_on_one_side(void)
{
    Split truth = new_split(40, 60);
    Random random = {9};
    for (int i = 0; i < truth.count; i++) {
        truth.L[i] = 2 + sin(i % 40);
        truth.M[i] =
            truth.L[i] + (random_uniform(&random) < 0.25 ? 1 + 4 * random_uniform(&random) : 0);
    }
    check_both(settings_for("static"), truth, root_penalty_violation, 1e-4);
}

static Split plant_foreign_lines(bool rows)
{
    Split x = plant(60, 60, 2, 0, INFINITY, 10);
    Random random = {11};
    for (int i = 0; i < x.count; i++) {
        if ((rows ? i % 60 : i / 60) % 15 == 3) {
            x.M[i] = 1.5 * random_normal(&random);
            x.L[i] = 0;
        }
    }
    return x;
}

static void foreign_columns_and_rows_are_listed(void)
{
    for (int k = 0; k < 4; k++) {
        Split truth = plant_foreign_lines(k & 1), answer = new_split(60, 60);
        SunderRpcaSettings settings = settings_for(k & 2 ? "lbd" : "trimmed");
        settings.groups = k & 1 ? SUNDER_RPCA_BY_ROWS : SUNDER_RPCA_BY_DEFAULT;
        settings.kappa = 1.3;
        SunderRpca *rpca;
        REQUIRE(sunder_rpca_open(&rpca, &settings, 60, 60) == SUNDER_OK);
        put(rpca, false, 0, 60, truth.M, 60);
        CHECK(sunder_rpca_solve(rpca) == SUNDER_OK &&
              sunder_rpca_result(rpca)->kappa == (k & 2 ? 1.3 : 0));
        fetch(rpca, false, SUNDER_RPCA_LOW_RANK, &answer);
        CHECKF(low_rank_error(&answer, &truth) < 1e-4, "case %d: %.1e", k,
               low_rank_error(&answer, &truth));
        for (int j = 0; j < 60; j++)
            CHECK(!sunder_rpca_is_outlying(rpca, j) == (j % 15 != 3));
        sunder_rpca_close(&rpca);
        free_split(&answer);
        free_split(&truth);
    }
    check_both(settings_for("trimmed"), plant_foreign_lines(false), slope_of_nearest, 1e-5);
}

enum { WIDTH = 12, HEIGHT = 8, TILE = 2, FRAMES = 40, PIXELS = WIDTH * HEIGHT };

static int group_at(const SunderRpcaSettings *settings, int at)
{
    const int i = at % PIXELS, j = at / PIXELS;
    if (settings->groups != SUNDER_RPCA_BY_TILES)
        return settings->groups == SUNDER_RPCA_BY_ROWS ? i : j;
    return settings->frame_width ? j * PIXELS + i / WIDTH / TILE * WIDTH + i % WIDTH / TILE
                                 : j / TILE * PIXELS + i / TILE;
}

static Split plant_groups(const SunderRpcaSettings *settings)
{
    Split x = plant(PIXELS, FRAMES, 1, 0, INFINITY, 12);
    Random random = {13};
    for (int at = 0; at < x.count; at++)
        if (random_below(&(Random){(uint64_t)group_at(settings, at)}, 14) == 0)
            x.M[at] += 5 * random_normal(&random);
    return x;
}

/* The misfit G is a multiple of a subgradient of each norm, as in optimality.c. */
static double group_violation(const SunderRpcaSettings *settings, const Split *x)
{
    static double of_g[PIXELS * FRAMES], of_s[PIXELS * FRAMES];
    double *G = new_misfit(x), values[FRAMES], largest = 0, sum = 0;
    memset(of_g, 0, sizeof of_g);
    memset(of_s, 0, sizeof of_s);
    for (int at = 0; at < x->count; at++) {
        of_g[group_at(settings, at)] += G[at] * G[at];
        of_s[group_at(settings, at)] += x->S[at] * x->S[at];
    }
    for (int g = 0; g < x->count; g++) {
        largest = fmax(largest, sqrt(of_g[g]));
        sum += sqrt(of_s[g]);
    }
    singular_values(values, G, PIXELS, FRAMES);
    const double on_s = cblas_ddot(x->count, G, 1, x->S, 1) / (largest * sum);
    const double on_l =
        cblas_ddot(x->count, G, 1, x->L, 1) / (values[0] * nuclear_norm(x->L, PIXELS, FRAMES));
    free(G);
    return fmax(fmax(1 - on_s, 1 - on_l), fabs(sum / x->result.l1_norm - 1));
}

static void groups_are_taken_whole(void)
{
    const char *const names[] = {"lagrangian", "flip-sum", "flip-max", "spcp-sum", "spcp-max"};
    for (int k = 0; k < 5; k++) {
        SunderRpcaSettings settings = settings_for("ialm");
        settings.groups = k == 0   ? SUNDER_RPCA_BY_COLUMNS
                          : k == 1 ? SUNDER_RPCA_BY_ROWS
                                   : SUNDER_RPCA_BY_TILES;
        settings.tile_width = settings.tile_height = TILE;
        settings.frame_width = k == 2 ? 0 : WIDTH;
        Split truth = plant_groups(&settings);
        /* Where a whole line is foreign, nothing says what L was. */
        Split exact = solved(settings, &truth, k < 2 ? 1 : 1e-4);
        for (int at = 0; at < truth.count; at++)
            CHECKF(truth.M[at] != truth.L[at] || fabs(exact.S[at]) < 1e-4, "case %d: entry %d", k,
                   at);

        add_noise(&truth, 0.1);
        settings.solver = names[k];
        settings.noise = 8;
        settings.tolerance = 1e-7;
        Split stable = solve(&settings, &truth);
        CHECKF(stable.status == SUNDER_OK && group_violation(&settings, &stable) < 1e-3,
               "%s: status %d, off by %.1e", names[k], stable.status,
               group_violation(&settings, &stable));
        free_split(&stable);
        free_split(&exact);
        free_split(&truth);
    }
}

int main(void)
{
    RUN(altproj_ends_at_a_fixed_point_of_both_projections);
    RUN(manifold_has_no_riemannian_gradient_with_either_retraction);
    RUN(the_l1_models_have_no_direction_of_descent);
    RUN(the_completions_fill_in_a_third_of_the_entries);
    RUN(static_is_not_dragged_by_outliers_on_one_side);
    RUN(foreign_columns_and_rows_are_listed);
    RUN(groups_are_taken_whole);
    return summary();
}
