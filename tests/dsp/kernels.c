/* Runs every kernel of every instruction set on the same random rows, and compares the bytes with
 * the C reference. With --time it also prints how fast each one is. */
#include <string.h>
#include <time.h>

#include "base/clamp.h"
#include "base/random.h"
#include "check.h"
#include "dsp/dsp.h"

enum { WIDTH = 300, STRIDE = 5 * WIDTH + 2 * ROW_PADDING + 36, ROWS = 24, RANK = 3, PITCH = 336 };
enum { RUNS = CHANNELS * (1 + RANK), SEEDS = 40 };

/* Everything that a kernel may read or write. */
typedef struct Rows {
    uint8_t bytes[ROWS][STRIDE];
    uint8_t flags[ROWS][STRIDE];
    int16_t words[STRIDE];
    int16_t basis[2 * RUNS][PITCH]; /* the second row is only fetched */
    float floats[2 * FIELDS][PITCH];
    int n, choice;
} Rows;

typedef struct Outputs {
    const void *start[FIELDS + RUNS + 4];
    size_t size[FIELDS + RUNS + 4];
    int count;
} Outputs;

static uint8_t *bytes(Rows *r, int i)
{
    return r->bytes[i] + ROW_PADDING;
}

static uint8_t *flags(Rows *r, int i)
{
    return r->flags[i] + ROW_PADDING;
}

static void wrote(Outputs *o, const void *start, int count, size_t size)
{
    o->start[o->count] = start;
    o->size[o->count++] = (size_t)count * size;
}

/* Odd seeds give rows that are close to one another, as a frame and its background are. */
static void fill(Rows *r, int seed)
{
    Random random = {(uint64_t)seed};
    r->n = seed < 4 ? 1 + 15 * seed : 1 + random_below(&random, WIDTH);
    r->choice = seed / 2;
    for (int x = 0; x < STRIDE; x++) {
        const int level = random_below(&random, 236), spread = x / 50 % 2 ? 20 : 4;
        for (int i = 0; i < ROWS; i++) {
            r->bytes[i][x] = (uint8_t)(seed % 2 ? level * (i < 12) + random_below(&random, spread)
                                                : random_below(&random, 256));
            r->flags[i][x] = x / 70 % 2 && random_below(&random, 2) ? 255 : 0;
        }
        r->words[x] = (int16_t)(random_below(&random, 16000) - 8000);
    }
    for (int i = 0; i < RUNS; i++)
        for (int x = 0; x < PITCH; x++)
            r->basis[i][x] = (int16_t)(i < CHANNELS ? random_below(&random, 255 * MEAN_STEPS)
                                       : x % 50     ? random_below(&random, 2000) - 1000
                                                    : INT16_MAX);
    for (int i = 0; i < 2 * FIELDS; i++)
        for (int x = 0; x < PITCH; x++) {
            const double range = i < FIELDS ? 20 : 1;
            r->floats[i][x] = (float)(range * random_uniform(&random));
        }
}

static CellRow cell_row(Rows *r)
{
    return (CellRow){{bytes(r, 1), bytes(r, 3), bytes(r, 4)},
                     {bytes(r, 6), bytes(r, 8), bytes(r, 9)},
                     -STRIDE,
                     STRIDE,
                     r->floats[0],
                     r->basis[0],
                     PITCH,
                     r->choice % (RANK + 1),
                     r->n};
}

static void list_rows(const uint8_t *rows[ROWS], Rows *r)
{
    for (int i = 0; i < ROWS; i++)
        rows[i] = bytes(r, i);
}

/* The first three rows are left for outputs. */
static void list_flags(const uint8_t *rows[ROWS], Rows *r)
{
    for (int i = 0; i < ROWS; i++)
        rows[i] = flags(r, 3 + i % (ROWS - 3));
}

static void predict(const Dsp *dsp, Rows *r, Outputs *o)
{
    const CellRow row = cell_row(r);
    const Coefficients light = {{0.2f, -0.1f, -0.1f}, {3, -2, 1}, {12, 0.1f, -30}, {0, 2, 3}};
    dsp->predict(&row, &light, (const float *[]){r->floats[FIELDS], r->floats[FIELDS + 1]}, 0.3f,
                 (uint8_t *[]){bytes(r, 6), bytes(r, 8), bytes(r, 9)});
    for (int c = 0; c < CHANNELS; c++)
        wrote(o, row.background[c], r->n, 1);
}

static void compare(const Dsp *dsp, Rows *r, Outputs *o)
{
    const CellRow row = cell_row(r);
    const Tolerance tolerance = {.sigmas = 2,
                                 .bound_sigmas = 3,
                                 .luma = 8,
                                 .chroma = 5,
                                 .texture = 20,
                                 .unrest = 2,
                                 .calm = 4,
                                 .brighter = 0.1f,
                                 .darker = 0.2f,
                                 .edge = 0.3f,
                                 .slip = 0.1f,
                                 .contrast = 0.3f,
                                 .quiet = 6,
                                 .scale = 1};
    dsp->compare(&row, &tolerance, bytes(r, 12), bytes(r, 13), flags(r, 0), flags(r, 1));
    dsp->bound(&row, &tolerance, bytes(r, 13), (uint8_t *[]){flags(r, 2), flags(r, 3)});
    dsp->screen(flags(r, 4), bytes(r, 14), &row, (const uint8_t *[]){flags(r, 2), flags(r, 3)});
    for (int i = 0; i < 5; i++)
        wrote(o, flags(r, i), r->n, 1);
    wrote(o, bytes(r, 14), r->n, 1);
}

static void learn(const Dsp *dsp, Rows *r, Outputs *o)
{
    const CellRow row = cell_row(r);
    const Update update = {.seconds = 0.2f,
                           .step = 0.2f,
                           .mean_time = 2,
                           .noise_time = 9,
                           .rebase = 0.05f,
                           .direction = {0.01f, -0.02f, 0.001f},
                           .unit = 0.7f,
                           .uptake = {1, 0.8f, 1.2f},
                           .jitter_rate = 0.1f,
                           .jitter_noise = 1,
                           .still_change = 8,
                           .still_time = 5,
                           .covered_time = 9};
    const UpdateRow update_row = {.evidence = flags(r, 0),
                                  .mask = flags(r, 1),
                                  .hidden = flags(r, 2),
                                  .absorb = flags(r, 3),
                                  .region = bytes(r, 13),
                                  .previous = bytes(r, 10),
                                  .settled = flags(r, 4),
                                  .noise = flags(r, 5),
                                  .rate = r->floats[FIELDS]};
    for (int x = 0; x < PITCH; x++)
        flags(r, 0)[x] = (uint8_t)(NEUTRAL - CERTAIN + bytes(r, 14)[x] / 2);
    dsp->learn(r->floats[0], r->basis[0], &row, &update, &update_row);
    for (int i = 0; i < RUNS; i++)
        wrote(o, r->basis[i], r->n, sizeof(int16_t));
    for (int i = 0; i <= FIELDS; i++)
        wrote(o, r->floats[i], r->n, sizeof(float));
    wrote(o, update_row.previous, r->n, 1);
    wrote(o, update_row.settled, r->n, 1);
    wrote(o, update_row.noise, r->n, 1);
}

static void regress(const Dsp *dsp, Rows *r, Outputs *o)
{
    static const float SERIES[] = {0.5f, 0.5f, -0.5f, -0.5f, 0.5f, -0.5f, 0.5f, -0.5f};
    const uint8_t *rows[ROWS], *hidden[ROWS];
    list_rows(rows, r);
    list_flags(hidden, r);
    dsp->regress((float *[]){r->floats[0], r->floats[1], r->floats[2]}, &(History){rows, hidden, 4},
                 bytes(r, 1), SERIES, (const float[]){100, 5}, r->choice % 3, r->n);
    for (int i = 0; i < 3; i++)
        wrote(o, r->floats[i], r->n, sizeof(float));
}

static void vectors(const Dsp *dsp, Rows *r, Outputs *o)
{
    const int n = (r->n + DOT_LANES - 1) / DOT_LANES * DOT_LANES;
    dsp->multiply(r->floats[0], r->floats[1], r->floats[2], n);
    dsp->add_scaled(r->floats[1], r->floats[0], -0.37f, n);
    dsp->discount(r->floats[2], r->floats[1], r->floats[3], 0.1f, n);
    dsp->from_fixed(r->floats[3], r->basis[0], MEAN_STEPS, n);
    dsp->to_fixed(r->basis[0], r->floats[1], DIRECTION_STEPS, n);
    wrote(o, r->basis[0], PITCH, sizeof(int16_t));
    r->floats[3][0] = dsp->dot(r->floats[1], r->floats[2], n);
    for (int i = 0; i < 4; i++)
        wrote(o, r->floats[i], PITCH, sizeof(float));
}

static void filters(const Dsp *dsp, Rows *r, Outputs *o)
{
    Filter *const all[] = {dsp->blur, dsp->dilate, dsp->erode};
    const uint8_t *rows[ROWS];
    list_rows(rows, r);
    for (int i = 0; i < 3; i++) {
        all[i](flags(r, i), rows, 1 << r->choice % 3, r->n);
        wrote(o, flags(r, i), r->n, 1);
    }
}

static void logic(const Dsp *dsp, Rows *r, Outputs *o)
{
    dsp->couple(flags(r, 0), bytes(r, 0), bytes(r, 1), r->choice % 2 ? 40 : -16, r->n);
    dsp->threshold(flags(r, 1), bytes(r, 0), 100, r->n);
    dsp->unite(flags(r, 2), flags(r, 5), r->n);
    dsp->intersect(flags(r, 3), flags(r, 5), flags(r, 6), r->choice % 2 * 255, r->n);
    for (int i = 0; i < 4; i++)
        wrote(o, flags(r, i), r->n, 1);
}

static void resize(const Dsp *dsp, Rows *r, Outputs *o)
{
    const int factor = 2 + r->choice % 4;
    const uint8_t *rows[ROWS];
    list_rows(rows, r);
    dsp->halve(flags(r, 0), rows[0], rows[1], r->n);
    dsp->shrink(flags(r, 1), rows, factor, r->n);
    dsp->enlarge(flags(r, 2), rows[0], rows[1], 3, factor, r->n);
    wrote(o, flags(r, 0), r->n, 1);
    wrote(o, flags(r, 1), r->n, 1);
    wrote(o, flags(r, 2), r->n * factor, 1);
}

static void resample(const Dsp *dsp, Rows *r, Outputs *o)
{
    const int tilt = r->choice % 2 ? 3000 : 50;
    const Path path = {(r->choice - 10) * 50000, r->choice * 90000, 0x10000 + tilt, -tilt,
                       (r->choice % 3 - 1) * 20 * tilt};
    dsp->resample(flags(r, 0), bytes(r, 0), STRIDE, r->n, ROWS, path, r->n);
    wrote(o, flags(r, 0), r->n, 1);
}

static void median(const Dsp *dsp, Rows *r, Outputs *o)
{
    const uint8_t *rows[ROWS], *hidden[ROWS];
    list_rows(rows, r);
    list_flags(hidden, r);
    dsp->median(flags(r, 0), &(History){rows, hidden, 1 + r->choice % ROWS}, rows[5], r->n);
    dsp->distance(flags(r, 1), rows, rows + CHANNELS, r->n);
    wrote(o, flags(r, 0), r->n, 1);
    wrote(o, flags(r, 1), r->n, 1);
}

static void detail(const Dsp *dsp, Rows *r, Outputs *o)
{
    dsp->learn_detail(r->words, bytes(r, 0), bytes(r, 1), r->floats[FIELDS], r->n);
    dsp->draw_detail(flags(r, 0), bytes(r, 2), r->words, r->n);
    wrote(o, r->words, 2 * r->n, sizeof(int16_t));
    wrote(o, flags(r, 0), 2 * r->n, 1);
}

static void grain(const Dsp *dsp, Rows *r, Outputs *o)
{
    dsp->learn_grain(r->words, bytes(r, 0), bytes(r, 1), 40, r->n);
    dsp->add_grain(bytes(r, 2), r->words, r->n);
    wrote(o, r->words, STRIDE, sizeof(int16_t));
    wrote(o, r->bytes[2], STRIDE, 1);
}

static void refine(const Dsp *dsp, Rows *r, Outputs *o)
{
    const CellRow row = cell_row(r);
    dsp->refine(flags(r, 0), flags(r, 1), flags(r, 2), bytes(r, 11), r->words, &row, bytes(r, 12));
    wrote(o, flags(r, 0), 2 * r->n, 1);
}

static Packing packing(const Rows *r)
{
    return (Packing){.size = 3 + r->choice % 2, .red = r->choice & 2};
}

static void from_rgb(const Dsp *dsp, Rows *r, Outputs *o)
{
    dsp->from_rgb((uint8_t *[]){flags(r, 0), flags(r, 1)}, flags(r, 2), flags(r, 3),
                  (const uint8_t *[]){bytes(r, 0), bytes(r, 1)}, packing(r), r->n);
    wrote(o, r->flags, 4, STRIDE);
}

static void to_rgb(const Dsp *dsp, Rows *r, Outputs *o)
{
    dsp->to_rgb(flags(r, 0), bytes(r, 0), bytes(r, 1), bytes(r, 2), packing(r), r->n);
    wrote(o, r->flags, 1, STRIDE);
}

typedef struct Kernel {
    const char *name;
    void (*run)(const Dsp *, Rows *, Outputs *);
} Kernel;

static const Kernel KERNELS[] = {
    {"predict", predict},   {"compare", compare},   {"learn", learn},   {"regress", regress},
    {"vectors", vectors},   {"filters", filters},   {"logic", logic},   {"resize", resize},
    {"resample", resample}, {"median", median},     {"detail", detail}, {"grain", grain},
    {"refine", refine},     {"from_rgb", from_rgb}, {"to_rgb", to_rgb},
};
static const Kernel *const KERNELS_END = KERNELS + sizeof KERNELS / sizeof *KERNELS;
static const char *const SETS[] = {"", "c", "avx2", "avx512", "neon"};

static Rows expected, actual;
static Dsp reference;

static void every_set_matches_the_reference(void)
{
    for (SunderCpu cpu = SUNDER_CPU_AVX2; cpu <= SUNDER_CPU_NEON; cpu++) {
        Dsp dsp;
        if (!sdr_dsp_init(&dsp, cpu))
            continue;
        printf("     comparing %s\n", SETS[cpu]);
        for (int seed = 0; seed < SEEDS; seed++)
            for (const Kernel *kernel = KERNELS; kernel < KERNELS_END; kernel++) {
                Outputs a = {0}, b = {0};
                fill(&expected, seed);
                actual = expected;
                kernel->run(&reference, &expected, &a);
                kernel->run(&dsp, &actual, &b);
                for (int i = 0; i < a.count; i++)
                    CHECKF(!memcmp(a.start[i], b.start[i], a.size[i]), "%s %s: output %d, seed %d",
                           SETS[cpu], kernel->name, i, seed);
            }
    }
}

static void the_reference_meets_the_definitions(void)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        Rows *r = &expected;
        fill(r, seed);
        const int radius = 1 << seed % 3, count = 1 + seed % ROWS, taps = 2 * radius + 1;
        const uint8_t *rows[ROWS], *hidden[ROWS];
        list_rows(rows, r);
        list_flags(hidden, r);
        reference.blur(flags(r, 0), rows, radius, r->n);
        reference.dilate(flags(r, 1), rows, radius, r->n);
        reference.median(flags(r, 2), &(History){rows, hidden, count}, rows[5], r->n);
        for (int x = 0; x < r->n; x++) {
            int sum = 0, largest = 0, below = 0, above = 0, shown = 0;
            for (int i = 0; i < taps * taps; i++) {
                const int value = rows[i / taps][iclamp(x + i % taps - radius, 0, r->n - 1)];
                sum += value;
                largest = imax(largest, value);
            }
            for (int t = 0; t < count; t++) {
                shown += !hidden[t][x];
                below += !hidden[t][x] && rows[t][x] < flags(r, 2)[x];
                above += !hidden[t][x] && rows[t][x] > flags(r, 2)[x];
            }
            REQUIRE(abs(flags(r, 0)[x] * taps * taps - sum) < taps * taps);
            REQUIRE(flags(r, 1)[x] == largest);
            REQUIRE(shown ? 2 * below < shown && 2 * above <= shown : flags(r, 2)[x] == rows[5][x]);
        }
    }
}

static void print_times(void)
{
    enum { CALLS = 2000 };
    for (const Kernel *kernel = KERNELS; kernel < KERNELS_END; kernel++) {
        printf("%-9s", kernel->name);
        for (SunderCpu cpu = SUNDER_CPU_C; cpu <= SUNDER_CPU_NEON; cpu++) {
            Dsp dsp;
            if (!sdr_dsp_init(&dsp, cpu))
                continue;
            fill(&actual, 2 * RANK);
            actual.n = WIDTH;
            const clock_t start = clock();
            for (int i = 0; i < CALLS; i++)
                kernel->run(&dsp, &actual, &(Outputs){0});
            printf("  %s %6.2f", SETS[cpu],
                   1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / CALLS / WIDTH);
        }
        printf("  ns per cell\n");
    }
}

int main(int argc, char **argv)
{
    REQUIRE(sdr_dsp_init(&reference, SUNDER_CPU_C));
    RUN(every_set_matches_the_reference);
    RUN(the_reference_meets_the_definitions);
    if (argc > 1 && !strcmp(argv[1], "--time"))
        print_times();
    return summary();
}
