#include "stream/model/local_light.h"

#include <math.h>

/* The share of the brightness by which a sample may miss the field and keep a fair weight. The
 * first rounds allow four and two times as much, unless foreground hides most of the picture. */
static const float SPREAD = 0.05f;
/* Samples' worth of belief that a patch has no local light. */
static const float RIDGE = 2;
/* A sample has its full weight if its noise is below this share of its brightness. */
static const float CLEAN = 0.03f;
/* Light keeps the colour, so a chroma misfit counts against a sample, at this weight. */
static const float TINT = 0.05f;
static const float DARKEST = 16; /* levels */

typedef float Patches[PATCH_ROWS][PATCH_COLUMNS];

void sdr_local_light_init(LocalLight *local, Arena *arena, const Model *model)
{
    for (int i = 0; i < PATCH_ROWS; i++)
        local->rows[i] = sdr_arena_alloc(arena, (size_t)model->pitch, sizeof(float));
}

void sdr_local_light_clear(LocalLight *local, const Grid *grid)
{
    for (int i = 0; i < PATCH_ROWS; i++)
        for (int x = 0; x < grid->width; x++)
            local->rows[i][x] = 1;
    local->strength = 0;
}

static float *patch_of(Patches patches, int sample)
{
    return &patches[sample / SAMPLE_COLUMNS / PATCH][sample % SAMPLE_COLUMNS / PATCH];
}

static float smoothed(Patches patches, int x, int y)
{
    float sum = 0;
    for (int j = -1; j <= 1; j++) {
        const float *row = patches[iclamp(y + j, 0, PATCH_ROWS - 1)];
        sum += (j ? 0.5f : 1) *
               (row[x] + 0.5f * (row[imax(x - 1, 0)] + row[imin(x + 1, PATCH_COLUMNS - 1)]));
    }
    return sum;
}

/* One round of reweighting: each patch becomes the weighted mean of the ratios around it. */
static void improve(Patches field, const float *ratio, const float *prior, const float *tint,
                    float spread)
{
    Patches sums, weights;
    for (int y = 0; y < PATCH_ROWS; y++) {
        float sum[SAMPLE_COLUMNS] = {0}, weight[SAMPLE_COLUMNS] = {0}, expected[SAMPLE_COLUMNS];
        for (int x = 0; x < SAMPLE_COLUMNS; x++)
            expected[x] = field[y][x / PATCH];
        for (int row = y * PATCH; row < (y + 1) * PATCH; row++)
            for (int x = 0, i = row * SAMPLE_COLUMNS; x < SAMPLE_COLUMNS; x++, i++) {
                const float miss = (ratio[i] - expected[x]) * (1 / spread);
                const float cost = 1 + miss * miss + tint[i], share = prior[i] / (cost * cost);
                sum[x] += share * ratio[i];
                weight[x] += share;
            }
        for (int x = 0; x < PATCH_COLUMNS; x++) {
            sums[y][x] = weights[y][x] = 0;
            for (int i = x * PATCH; i < (x + 1) * PATCH; i++) {
                sums[y][x] += sum[i];
                weights[y][x] += weight[i];
            }
        }
    }
    for (int y = 0; y < PATCH_ROWS; y++)
        for (int x = 0; x < PATCH_COLUMNS; x++)
            field[y][x] = smoothed(sums, x, y) / (smoothed(weights, x, y) + RIDGE);
}

/* Where cell `at` of `cells` lies between the centres of `patches`: an index and a share. */
static int locate(int at, int cells, int patches, float *share)
{
    const float place =
        clampf(((float)at + 0.5f) * (float)patches / (float)cells - 0.5f, 0, (float)patches - 1);
    const int index = imin((int)place, patches - 2);
    *share = place - (float)index;
    return index;
}

void sdr_fit_local_light(LocalLight *local, const Grid *grid, Fit *fit)
{
    Samples level, ratio, prior, tint;
    for (int i = 0; i < SAMPLES; i++) {
        const float u = fit->residual[1][i], v = fit->residual[2][i];
        level[i] =
            maxf(fit->terms[TERM_GAIN][0][i] + NEUTRAL + fit->target[0][i] - fit->residual[0][i],
                 DARKEST);
        ratio[i] = fit->residual[0][i] / level[i];
        prior[i] =
            fit->prior[i] * minf(CLEAN * CLEAN * level[i] * level[i] * fit->precision[0][i], 1);
        tint[i] = TINT * (u * u + v * v) * fit->precision[1][i];
    }
    Patches field = {0};
    for (int widen = 4; widen; widen /= 2)
        improve(field, ratio, prior, tint,
                SPREAD * (1 + (float)(widen - 1) * fit->visible * fit->visible));

    for (int i = 0; i < SAMPLES; i += PATCH)
        for (int j = i; j < i + PATCH; j++)
            level[j] *= *patch_of(field, i);
    grid->dsp.add_scaled(fit->residual[0], level, -1, SAMPLES);
    local->strength = sqrtf(grid->dsp.dot(level, level, SAMPLES) / SAMPLES);

    for (int x = 0; x < grid->width; x++) {
        float share;
        const int i = locate(x, grid->width, PATCH_COLUMNS, &share);
        for (int y = 0; y < PATCH_ROWS; y++)
            local->rows[y][x] = 1 + field[y][i] + share * (field[y][i + 1] - field[y][i]);
    }
}

float sdr_local_gains(const float *rows[2], const LocalLight *local, const Grid *grid, int y)
{
    float share;
    const int i = locate(y, grid->height, PATCH_ROWS, &share);
    rows[0] = local->rows[i];
    rows[1] = local->rows[i + 1];
    return share;
}
