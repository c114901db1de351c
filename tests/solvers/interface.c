/* The promises of rpca.h, for every solver. */
#include "planted.h"

static void check_answer(const char *solver, const char *what, const Split *x)
{
    double residual = 0;
    for (int i = 0; i < x->count; i++)
        residual = hypot(residual, x->M[i] - x->L[i] - x->S[i]);
    const double norm = distance(x->M, NULL, x->count);
    /* `static` takes what its columns do not share for noise. */
    const bool may_miss = !strcmp(solver, "static") || (!strcmp(solver, "facial") && x->status);
    CHECKF(x->status >= 0 && isfinite(x->result.objective) &&
               fabs(residual - x->result.residual * norm) <= 1e-5 * norm &&
               (residual <= 0.5 * norm || may_miss),
           "%s, %s, %d x %d: status %d, residual %g of %g", solver, what, x->rows, x->cols,
           x->status, residual, norm);
}

static void degenerate_matrices_have_an_answer(void)
{
    const int shapes[][2] = {{1, 1}, {1, 9}, {9, 1}, {2, 2}, {40, 8}};
    const char *const kinds[] = {"zero", "constant", "one entry", "random"};
    for (int k = 0; k < 40; k++) {
        const int *shape = shapes[k % 5], kind = k / 5 % 4;
        Split x = plant(shape[0], shape[1], 1, 0.1, 30, (uint64_t)k);
        for (int i = 0; kind < 3 && i < x.count; i++)
            x.M[i] = kind == 1 || (kind == 2 && i == x.count / 2) ? 128 : 0;
        FOR_EACH_SOLVER(solver)
        {
            SunderRpcaSettings settings = settings_for(solver->name);
            settings.precision = k < 20 ? SUNDER_RPCA_DOUBLE : SUNDER_RPCA_FLOAT;
            settings.max_iterations = 300;
            Split answer = solve(&settings, &x);
            check_answer(solver->name, kinds[kind], &answer);
            CHECK(kind || (answer.status == SUNDER_OK && answer.result.rank == 0));
            free_split(&answer);
        }
        free_split(&x);
    }
}

/* As the stream does: float, a loose tolerance, a cap, and windows that go dark and come back. */
static void every_solver_serves_a_sliding_window(void)
{
    enum { ROWS = 200, WINDOW = 24, HOP = 12, HOPS = 8 };
    FOR_EACH_SOLVER(solver)
    {
        SunderRpcaSettings settings = settings_for(solver->name);
        settings.precision = SUNDER_RPCA_FLOAT;
        settings.tolerance = 1e-3;
        settings.max_iterations = 60;
        settings.warm_start = 1;
        SunderRpca *rpca;
        REQUIRE(sunder_rpca_open(&rpca, &settings, ROWS, WINDOW) == SUNDER_OK);
        Split window = new_split(ROWS, WINDOW);
        Random random = {1};
        for (int hop = 0; hop < HOPS; hop++) {
            const int first = hop * HOP % WINDOW;
            for (int i = first * ROWS; i < (first + HOP) * ROWS; i++) {
                const double scene = 100 + 60 * sin(i % ROWS) + random_normal(&random);
                window.M[i] = hop < 2 ? 16 : hop < 4 ? 0 : random_below(&random, 20) ? scene : 255;
            }
            put(rpca, true, first, HOP, window.M + first * ROWS, ROWS);
            CHECKF(sunder_rpca_solve(rpca) >= 0, "%s, hop %d", solver->name, hop);
        }
        fetch(rpca, true, SUNDER_RPCA_LOW_RANK, &window);
        for (int i = 0; i < window.count; i++)
            window.S[i] = 100 + 60 * sin(i % ROWS);
        /* A model of whole columns leaves the bright entries in L. */
        const double rms = distance(window.L, window.S, window.count) / sqrt(window.count);
        CHECKF(rms < (solver->features & SUNDER_RPCA_OUTLYING_COLUMNS ? 40 : 8),
               "%s: %.1f grey levels off", solver->name, rms);
        sunder_rpca_close(&rpca);
        free_split(&window);
    }
}

typedef struct Watch {
    int calls, last, cancel_at;
} Watch;

static int watch(void *user, const SunderRpcaResult *state)
{
    Watch *w = user;
    w->calls += state->iterations > 0;
    w->last = state->iterations;
    return state->iterations == w->cancel_at;
}

static void progress_is_reported_and_can_cancel(void)
{
    Split x = plant(30, 20, 2, 0.1, 40, 1);
    FOR_EACH_SOLVER(solver)
    {
        SunderRpcaSettings settings = settings_for(solver->name);
        settings.max_iterations = 4;
        Split unwatched = solve(&settings, &x);
        Watch w = {.cancel_at = -1};
        settings.progress = watch;
        settings.user = &w;
        Split watched = solve(&settings, &x);
        CHECK(w.calls == watched.result.iterations && w.last == w.calls && w.calls <= 4);
        CHECK(watched.status == (watched.result.converged ? SUNDER_OK : SUNDER_STOPPED_EARLY));
        CHECK(distance(watched.M, unwatched.M, 3 * x.count) == 0);

        w = (Watch){.cancel_at = 1};
        Split cancelled = solve(&settings, &x);
        CHECK(cancelled.status == SUNDER_ERR_CANCELLED && w.calls == 1);
        free_split(&unwatched);
        free_split(&watched);
        free_split(&cancelled);
    }
    free_split(&x);
}

static void a_handle_forgets_its_last_matrix(void)
{
    Split first = plant(30, 20, 4, 0.2, 20, 2), second = plant(30, 20, 1, 0.05, 60, 3);
    FOR_EACH_SOLVER(solver)
    {
        SunderRpcaSettings settings = settings_for(solver->name);
        settings.max_iterations = 10;
        Split fresh = solve(&settings, &second);
        SunderRpca *rpca;
        REQUIRE(sunder_rpca_open(&rpca, &settings, 30, 20) == SUNDER_OK);
        for (int i = 0; i < 2; i++) {
            put(rpca, false, 0, 20, i ? second.M : first.M, 30);
            sunder_rpca_solve(rpca);
        }
        fetch(rpca, false, SUNDER_RPCA_LOW_RANK, &second);
        CHECKF(distance(second.L, fresh.L, fresh.count) == 0, "%s", solver->name);
        sunder_rpca_close(&rpca);
        free_split(&fresh);
    }
    free_split(&first);
    free_split(&second);
}

static void columns_wrap_and_bad_data_is_refused(void)
{
    const SunderRpcaSettings settings = settings_for("ialm");
    SunderRpca *rpca;
    REQUIRE(sunder_rpca_open(&rpca, &settings, 2, 3) == SUNDER_OK);
    const double padded[] = {1e40, NAN, -1, 3e40, 4e40, -1}, infinite[] = {1, INFINITY};
    double out[6];
    CHECK(sunder_rpca_set_columns(rpca, 2, 2, padded, 3) == SUNDER_OK);
    CHECK(sunder_rpca_solve(rpca) == SUNDER_OK);
    CHECK(sunder_rpca_get_columns(rpca, SUNDER_RPCA_INPUT, 0, 3, out, 2) == SUNDER_OK);
    CHECK(out[0] == 3e40 && out[1] == 4e40 && out[2] == 0 && out[4] == 1e40 && isnan(out[5]));
    CHECK(sunder_rpca_get_columns(rpca, SUNDER_RPCA_SPARSE, 2, 1, out, 2) == SUNDER_OK);
    CHECK(out[1] == 0);

    CHECK(sunder_rpca_set_columns(rpca, 3, 1, padded, 2) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_rpca_set_columns(rpca, 0, 4, padded, 2) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_rpca_set_columns(rpca, 0, 1, padded, 1) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_rpca_get_columns(rpca, (SunderRpcaPart)3, 0, 1, out, 2) == SUNDER_ERR_ARGUMENT);
    CHECK(sunder_rpca_set_columns(rpca, 1, 1, infinite, 2) == SUNDER_OK);
    CHECK(sunder_rpca_solve(rpca) == SUNDER_ERR_DATA);
    sunder_rpca_close(&rpca);
    CHECK(!rpca);
}

static void the_factors_are_an_svd_of_l(void)
{
    enum { RANK = 3, LONG = 300, SHORT = 20 };
    for (int wide = 0; wide < 2; wide++) {
        const int rows = wide ? SHORT : LONG, cols = wide ? LONG : SHORT;
        Split x = plant_decaying(rows, cols, RANK, 1e5, 0, 0, 4);
        for (int i = 0; i < x.count; i++)
            x.M[i] *= 1e20;
        SunderRpcaSettings settings = settings_for("als");
        settings.rank = RANK;
        settings.tolerance = 1e-7;
        SunderRpca *rpca;
        REQUIRE(sunder_rpca_open(&rpca, &settings, rows, cols) == SUNDER_OK);
        put(rpca, false, 0, cols, x.M, rows);
        CHECK(sunder_rpca_solve(rpca) == SUNDER_OK && sunder_rpca_result(rpca)->rank == RANK);
        fetch(rpca, false, SUNDER_RPCA_LOW_RANK, &x);
        double U[LONG * RANK], V[LONG * RANK], values[RANK];
        CHECK(sunder_rpca_get_factors(rpca, SHORT + 1, U, values, V) == SUNDER_ERR_ARGUMENT);
        CHECK(sunder_rpca_get_factors(rpca, RANK, U, values, V) == SUNDER_OK);
        for (int k = 0; k < RANK; k++) {
            const double *u = U + k * rows, *v = V + k * cols;
            for (int i = 0; i < x.count; i++)
                x.S[i] += u[i % rows] * values[k] * v[i / rows];
            for (int other = 0; other <= k; other++) { /* unit vectors at a right angle */
                CHECK(fabs(distance(u, other < k ? U + other * rows : NULL, rows) -
                           sqrt(1 + (other < k))) < 1e-12);
                CHECK(fabs(distance(v, other < k ? V + other * cols : NULL, cols) -
                           sqrt(1 + (other < k))) < 1e-12);
            }
        }
        CHECK(values[0] > values[1] && values[1] > values[2]);
        CHECK(distance(x.S, x.L, x.count) < 1e-9 * values[0]);
        sunder_rpca_close(&rpca);
        free_split(&x);
    }
}

static SunderStatus verdict(SunderRpcaSettings settings, int rows, int columns)
{
    uint64_t bytes;
    return sunder_rpca_memory(&settings, rows, columns, &bytes);
}

static void settings_are_checked(void)
{
    const SunderRpcaSettings good = settings_for("ialm");
    CHECK(verdict(good, 0, 5) == SUNDER_ERR_ARGUMENT);
    CHECK(verdict(good, 20000, 20000) == SUNDER_ERR_LIMIT);
    CHECK(verdict(settings_for("nobody"), 5, 5) == SUNDER_ERR_ARGUMENT);
    CHECK(verdict(settings_for(NULL), 5, 5) == SUNDER_ERR_ARGUMENT);
    SunderRpcaSettings bad[] = {good, good, good, good, good, good};
    bad[0].lambda = NAN;
    bad[1].tolerance = 1;
    bad[2].growth = 1;
    bad[3].threads = -1;
    bad[4].size = 8;
    bad[5].huber = 1;
    for (int i = 0; i < 6; i++)
        CHECK(verdict(bad[i], 5, 5) == (i < 5 ? SUNDER_ERR_ARGUMENT : SUNDER_ERR_UNSUPPORTED));
    FOR_EACH_SOLVER(solver)
    CHECK(verdict(settings_for(solver->name), SUNDER_RPCA_MAX_LONG_SIDE,
                  SUNDER_RPCA_MAX_SHORT_SIDE) == SUNDER_OK);

    /* As a program built for a later release would pass them. */
    struct {
        SunderRpcaSettings known;
        double added;
    } later;
    uint64_t bytes;
    sunder_rpca_default_settings(&later.known, sizeof later);
    CHECK(sunder_rpca_memory(&later.known, 38400, 100, &bytes) == SUNDER_OK);
    CHECK(bytes < 5 * sizeof(double[38400][100]));
    later.added = 1;
    CHECK(sunder_rpca_memory(&later.known, 5, 5, &bytes) == SUNDER_ERR_UNSUPPORTED);
}

int main(void)
{
    RUN(degenerate_matrices_have_an_answer);
    RUN(every_solver_serves_a_sliding_window);
    RUN(progress_is_reported_and_can_cancel);
    RUN(a_handle_forgets_its_last_matrix);
    RUN(columns_wrap_and_bad_data_is_refused);
    RUN(the_factors_are_an_svd_of_l);
    RUN(settings_are_checked);
    return summary();
}
