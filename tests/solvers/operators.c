/* The shared operators, against plain loops and LAPACK. */
#include <limits.h>

#include "solvers/common/problem.h"
#include "solvers/ops/balls.h"
#include "solvers/ops/kernels.h"
#include "spectrum.h"

typedef struct Bench {
    Engine engine;
    Svd svd;
    Matrix X, Y, Z;
    char *memory;
} Bench;

static void open_bench(Bench *b, const Split *x, bool single, SunderRpcaSvd method)
{
    *b = (Bench){0};
    Layout layout = {0};
    for (int pass = 0; pass < 2; pass++) {
        sdr_engine_init(&b->engine, &layout, single, imin(x->rows, x->cols), 1);
        sdr_svd_init(&b->svd, &layout, &b->engine, x->rows, x->cols, method);
        b->X = sdr_take_matrix(&layout, &b->engine, x->rows, x->cols);
        b->Y = sdr_take_matrix(&layout, &b->engine, x->rows, x->cols);
        b->Z = sdr_take_matrix(&layout, &b->engine, x->rows, x->cols);
        if (!pass) {
            b->memory = calloc(1, layout.used);
            REQUIRE(b->memory);
            layout = (Layout){.base = b->memory};
        }
    }
    sdr_svd_restart(&b->svd);
    sdr_write(b->X, x->M);
}

/* Rank 20 is past the first prediction, so the partial methods have to grow. */
static void every_svd_method_thresholds_alike(void)
{
    for (int k = 0; k < 4; k++) {
        const bool single = k & 1;
        Split x = plant(k & 2 ? 150 : 300, k & 2 ? 300 : 150, 20, 0, 30, (uint64_t)k);
        double values[150], expected = 0;
        singular_values(values, x.M, x.rows, x.cols);
        const double threshold = 2 * values[20];
        for (int i = 0; i < 20; i++)
            expected += values[i] - threshold;

        for (int method = SUNDER_RPCA_SVD_LANCZOS; method >= 0; method--) {
            Bench b;
            open_bench(&b, &x, single, (SunderRpcaSvd)method);
            b.svd.accuracy = 1e-4;
            for (int call = 0; call < 2; call++) {
                CHECK(sdr_svd(&b.svd, b.X, threshold, INT_MAX) == 20);
                CHECK(fabs(sdr_svd_rebuild(&b.svd, b.Y, b.X, 20, threshold) / expected - 1) < 1e-5);
            }
            CHECK((b.svd.known < 150) == (method >= SUNDER_RPCA_SVD_RANDOMIZED) || !method);
            sdr_read(method == SUNDER_RPCA_SVD_LANCZOS ? x.L : x.S, b.Y);
            CHECK(method == SUNDER_RPCA_SVD_LANCZOS ||
                  distance(x.L, x.S, x.count) < 1e-5 * distance(x.L, NULL, x.count));
            CHECK(fabs(sdr_spectral_norm(&b.svd, b.X) / values[0] - 1) < 1e-2);
            CHECK(sdr_svd(&b.svd, b.X, 0, INT_MAX) == 150);
            free(b.memory);
        }
        free_split(&x);
    }
}

static void every_svd_method_serves_a_solver(void)
{
    Split truth = plant(90, 70, 3, 0.05, INFINITY, 5);
    for (int method = 0; method <= SUNDER_RPCA_SVD_LANCZOS; method++) {
        SunderRpcaSettings settings = settings_for("ialm");
        settings.svd = (SunderRpcaSvd)method;
        Split answer = solve(&settings, &truth);
        CHECK(answer.result.rank == 3 && low_rank_error(&answer, &truth) < 1e-5);
        free_split(&answer);
    }
    free_split(&truth);
}

static void formulas_match_plain_loops_on_every_instruction_set(void)
{
    Random random = {1};
    for (int trial = 0; trial < 40; trial++) {
        Split x = plant(1 + random_below(&random, 700), 1 + trial % 3, 1, 0.3, 10, (uint64_t)trial);
        Bench b;
        open_bench(&b, &x, trial & 1, SUNDER_RPCA_SVD_GRAM);
        if (trial & 2)
            b.engine.kernels = trial & 1 ? &sdr_float_kernels_c : &sdr_double_kernels_c;
        sdr_write(b.Y, x.L);
        const Band band = {trial & 4 ? -INFINITY : -0.5, 0.5, NULL, NULL};
        const Change change = SHRINK(b.Z, band, {2, b.X}, {-1, b.Y}, {0.5, b.X});
        sdr_read(x.S, b.Z);
        double l1 = 0;
        for (int i = 0; i < x.count; i++) {
            const double sum = 2.5 * x.M[i] - x.L[i];
            CHECK(fabs(x.S[i] - (sum - fmax(fmin(sum, band.high), band.low))) < 1e-4);
            l1 += fabs(x.S[i]);
        }
        CHECK(fabs(change.norm - distance(x.S, NULL, x.count)) < 1e-3);
        CHECK(change.moved == change.norm);
        CHECK(fabs(sdr_excess(b.Z, (Band){0}).sum - l1) <= 1e-5 * l1);
        free(b.memory);
        free_split(&x);
    }
}

static void products_match_plain_loops_at_ragged_sizes(void)
{
    Random random = {3};
    for (int trial = 0; trial < 24; trial++) {
        const int n = 1 + random_below(&random, 40), m = n + random_below(&random, 400);
        Split x = plant(m, n, 1, 0.5, 0, (uint64_t)trial);
        Bench b;
        open_bench(&b, &x, trial & 1, SUNDER_RPCA_SVD_GRAM);
        const Matrix top = rows_of(b.X, 0, n);
        sdr_multiply(b.Y, 1, b.X, trial & 2 ? transpose(top) : top, 0);
        sdr_read(x.L, b.Y);
        for (int i = 0; i < x.count; i++)
            for (int k = 0; k < n; k++)
                x.S[i] = (k ? x.S[i] : 0) +
                         x.M[k * m + i % m] * x.M[trial & 2 ? k * m + i / m : i / m * m + k];
        CHECK(distance(x.L, x.S, x.count) < 1e-6 * distance(x.S, NULL, x.count));
        singular_values(x.S, x.M, m, n);
        sdr_svd(&b.svd, b.X, 0, INT_MAX);
        CHECK(distance(b.svd.sigma, x.S, n) < 1e-6 * x.S[0]);
        free(b.memory);
        free_split(&x);
    }
}

static void thresholds_meet_their_bounds(void)
{
    Random random = {2};
    for (int trial = 0; trial < 30; trial++) {
        Split x = plant(40, 30, 3, 0.2, 20, (uint64_t)trial);
        Bench b;
        open_bench(&b, &x, false, trial & 1 ? SUNDER_RPCA_SVD_GRAM : SUNDER_RPCA_SVD_LANCZOS);
        const double count = random_below(&random, x.count), radius = 5 + 20.0 * trial;
        CHECK(sdr_excess(b.X, sdr_band_of_largest(b.X, NULL, count)).count == count);

        const Ball ball = {&b.svd, b.X, b.X, within(0.3, NULL)};
        const double shift = sdr_ball_shift(&ball, radius, trial % 3 * 10);
        const double size = sdr_svd_rebuild(&b.svd, b.Y, b.X, b.svd.rank, shift) +
                            0.3 * sdr_excess(b.X, within(0.3 * shift, NULL)).sum;
        CHECKF(shift > 0 ? fabs(size / radius - 1) < 1e-5 : size <= radius, "%g for %g", size,
               radius);

        const double noise = pow(10, 1 - 0.2 * trial);
        sdr_zero(b.Y);
        sdr_prox_noise_ball(b.Y, b.Z, b.X, ball.band, noise);
        CHECK(fabs(NORM({1, b.X}, {-1, b.Y}, {-1, b.Z}) / noise - 1) < 1e-5);

        const size_t index = (size_t)count;
        const double selected = sdr_select(x.M, (size_t)x.count, index);
        size_t below = 0;
        for (int i = 0; i < x.count; i++)
            below += x.M[i] < selected;
        CHECK(below == index);
        free(b.memory);
        free_split(&x);
    }
}

int main(void)
{
    RUN(every_svd_method_thresholds_alike);
    RUN(every_svd_method_serves_a_solver);
    RUN(formulas_match_plain_loops_on_every_instruction_set);
    RUN(products_match_plain_loops_at_ragged_sizes);
    RUN(thresholds_meet_their_bounds);
    return summary();
}
