/* The basis step of stochastic robust PCA (Feng, Xu and Yan), as recursive least squares with
 * forgetting. With A the running mean of c c' over the weights c, the basis moves by
 * residual (A^-1 c)', which needs no second accumulator of the basis's size. */
#include "stream/model/update.h"

#include <math.h>
#include <string.h>

#include "stream/image/blobs.h"
#include "base/least_squares.h"

/* Time constants, in seconds. */
static const float MEAN_TIME = 2.5f;
static const float NOISE_TIME = 12;
static const float DIRECTION_TIME = 8;
static const float REBASE_TIME = 3;
static const float JITTER_TIME = 5;

/* Frames closer than this teach little that is new, so the ones between are skipped. */
static const float LESSON_INTERVAL = 0.19f; /* seconds */
/* At low frame rates a frame counts as no more than this, so that averages still have many. */
static const float LONGEST_STEP = 0.25f; /* seconds */

/* Foreground has settled when it has not changed, or not left, for this many seconds. */
static const float STILL_TIME = 0.15f;
static const float COVERED_TIME = 2;
static const float STIR = 8; /* levels of change that end stillness, beside the noise */

/* Jitter is a floor under the noise that a wrong mask cannot hold down. */
static const float JITTER_NOISE = 1;
static const float JITTER_HASTE = 8; /* over the count of lessons: its rate at the start */

/* Directions have a root mean square of 1, so weights are in levels. Smaller ones are noise. */
static const double FAINT_WEIGHT = 0.5;

enum { EAGER_LESSONS = 25, BALANCE_EVERY = 16 };

void sdr_tracker_init(Tracker *tracker, const Scene *scene, Arena *arena)
{
    tracker->previous = sdr_plane_new(arena, scene->width, scene->height);
}

static void take_detail(const Scene *scene, int x, int y)
{
    const int cell = plane_row(&scene->frame->cells[0], y)[x];

    for (int row = 2 * y; row < 2 * y + 2; row++)
        for (int column = 2 * x; column < 2 * x + 2; column++) {
            const int excess = plane_row(&scene->frame->luma, row)[column] - cell;
            detail_row(scene, row)[column] =
                (int16_t)(excess * (1 << DETAIL_BITS) / (cell + DETAIL_FLOOR));
        }
}

void sdr_reset_cell(const Scene *scene, int x, int y)
{
    static const float START[FIELD_DIRECTIONS] = {
        [FIELD_LUMA_NOISE] = 9, [FIELD_CHROMA_NOISE] = 2, [FIELD_TEXTURE_NOISE] = 9,
        [FIELD_JITTER] = 2,     [FIELD_SEEN] = 0.04f,
    };
    const Frame *frame = scene->frame;
    for (int f = CHANNELS; f < FIELD_DIRECTIONS; f++)
        field_row(scene, f, y)[x] = START[f];
    for (int c = 0; c < CHANNELS; c++)
        field_row(scene, FIELD_MEAN + c, y)[x] = plane_row(&frame->cells[c], y)[x];
    take_detail(scene, x, y);
}

void sdr_tracker_adopt(Tracker *tracker, const Scene *scene, int k, double variance)
{
    for (int j = 0; j < scene->rank; j++)
        tracker->covariance[j][k] = tracker->covariance[k][j] = j == k ? variance : 0;
}

void sdr_seed_direction(Tracker *tracker, Scene *scene, int k)
{
    const int half_waves = 1 + k / 2;
    const bool upright = k % 2;
    const float turn =
        (float)M_PI * (float)half_waves / (float)(upright ? scene->height : scene->width);
    for (int y = 0; y < scene->height; y++) {
        for (int c = 0; c < CHANNELS; c++)
            memset(direction_row(scene, k, c, y), 0, (size_t)scene->pitch * sizeof(float));
        float *luma = direction_row(scene, k, 0, y);
        for (int x = 0; x < scene->width; x++) {
            if (upright ? x : y)
                luma[x] = upright ? luma[0] : direction_row(scene, k, 0, 0)[x];
            else
                luma[x] = (float)M_SQRT2 * cosf(turn * (float)(x + y));
        }
    }
    scene->light.weight[k] = 0;
    sdr_tracker_adopt(tracker, scene, k, 0);
}

static void reset_row(const Scene *scene, const void *arg, int y)
{
    (void)arg;
    for (int x = 0; x < scene->width; x++)
        sdr_reset_cell(scene, x, y);
}

void sdr_tracker_reset(Tracker *tracker, Scene *scene)
{
    sdr_each_row(scene, reset_row, NULL);
    scene->light = (Light){0};
    for (int k = 0; k < scene->rank; k++)
        sdr_seed_direction(tracker, scene, k);
    tracker->lessons = tracker->unbalanced = 0;
}

bool sdr_tracker_due(const Tracker *tracker, float seconds)
{
    return seconds >= LESSON_INTERVAL || tracker->lessons < EAGER_LESSONS || tracker->hurry;
}

/* Direction k becomes the sum over j <= k of mix[k][j] times direction j. */
typedef struct Mixing {
    float mix[SUNDER_MAX_RANK][SUNDER_MAX_RANK];
} Mixing;

static void mix_row(const Scene *scene, const void *arg, int y)
{
    const Mixing *mixing = arg;
    const int n = (int)scene->pitch;
    for (int c = 0; c < CHANNELS; c++)
        for (int k = scene->rank - 1; k >= 0; k--) {
            float *row = direction_row(scene, k, c, y);
            scene->dsp.add_scaled(row, row, mixing->mix[k][k] - 1, n);
            for (int j = 0; j < k; j++)
                scene->dsp.add_scaled(row, direction_row(scene, j, c, y), mixing->mix[k][j], n);
        }
}

/* Makes the directions orthonormal again, judged on the samples, and keeps what they explain. */
static void balance(Tracker *tracker, Scene *scene, const Fit *fit)
{
    static const double COLLAPSED =
        1e-3; /* squared length left to a direction that repeats others */
    const int rank = scene->rank;
    double factor[SUNDER_MAX_RANK][SUNDER_MAX_RANK] = {0}; /* Cholesky's, of their Gram matrix */
    Mixing inverse = {0};
    for (int k = 0; k < rank; k++) {
        for (int j = 0; j <= k; j++) {
            double sum = 0;
            for (int c = 0; c < CHANNELS; c++)
                sum += scene->dsp.dot(fit->terms[TERM_DIRECTIONS + k][c],
                                      fit->terms[TERM_DIRECTIONS + j][c], SAMPLES) /
                       SAMPLES;
            for (int i = 0; i < j; i++)
                sum -= factor[k][i] * factor[j][i];
            if (j == k && !(sum > COLLAPSED)) {
                sdr_seed_direction(tracker, scene, k);
                return;
            }
            factor[k][j] = j == k ? sqrt(sum) : sum / factor[j][j];
        }
        for (int j = 0; j <= k; j++) {
            double sum = j == k;
            for (int i = j; i < k; i++)
                sum -= factor[k][i] * inverse.mix[i][j];
            inverse.mix[k][j] = (float)(sum / factor[k][k]);
        }
    }
    sdr_each_row(scene, mix_row, &inverse);

    /* The weights c become F'c, and their covariance F'AF. Going up, each sum reads old entries. */
    for (int k = 0; k < rank; k++) {
        double weight = 0;
        for (int i = k; i < rank; i++)
            weight += factor[i][k] * scene->light.weight[i];
        scene->light.weight[k] = (float)weight;
        for (int j = 0; j < rank; j++) {
            double sum = 0;
            for (int a = k; a < rank; a++)
                for (int b = j; b < rank; b++)
                    sum += factor[a][k] * tracker->covariance[a][b] * factor[b][j];
            tracker->covariance[k][j] = sum;
        }
    }
}

static void plan_directions(Tracker *tracker, const Scene *scene, Lesson *lesson)
{
    const double rate = lesson->step / DIRECTION_TIME;
    const float *weight = scene->light.weight;
    System system = {.size = scene->rank};
    for (int k = 0; k < scene->rank; k++) {
        for (int j = 0; j < scene->rank; j++) {
            double *entry = &tracker->covariance[k][j];
            *entry += rate * ((double)weight[k] * weight[j] - *entry);
            system.matrix[k][j] = *entry + (j == k ? FAINT_WEIGHT * FAINT_WEIGHT : 0);
        }
        system.vector[k] = rate * weight[k];
    }
    if (scene->rank && !tracker->noise_only && sdr_solve(&system))
        for (int k = 0; k < scene->rank; k++)
            lesson->direction[k] = (float)system.vector[k];
}

/* The mean shows through the frame's gain. In the dark it is not pushed more than twice as far. */
static float uptake(const Scene *scene, int channel)
{
    return 1 / maxf(1 + scene->light.gain[channel], 0.5f);
}

typedef struct Teaching {
    const Tracker *tracker;
    Lesson lesson;
} Teaching;

static void learn_row(const Scene *scene, const void *arg, int y)
{
    const Teaching *teaching = arg;
    const CellRow row = sdr_cell_row(scene, y);
    float rate[SUNDER_MAX_SIDE / 2];
    memset(rate + ((scene->width - 1) & -DOT_LANES), 0, DOT_LANES * sizeof *rate);
    const LessonRow flags = {
        .evidence = plane_row(&scene->evidence, y),
        .mask = plane_row(&scene->mask, y),
        .hidden = plane_row(&scene->hidden, y),
        .absorb = plane_row(&scene->absorb, y),
        .previous = plane_row(&teaching->tracker->previous, y),
        .settled = plane_row(&scene->settled, y),
        .noise = plane_row(&scene->scratch[0], y),
        .rate = rate,
    };
    scene->dsp.learn(&row, &teaching->lesson, &flags);
    for (int line = 2 * y; line < 2 * y + 2; line++)
        scene->dsp.learn_detail(detail_row(scene, line), plane_row(&scene->frame->luma, line),
                                row.frame[0], rate, scene->width);
}

void sdr_tracker_learn(Tracker *tracker, Scene *scene, const Fit *fit, float seconds)
{
    const float step = clampf(seconds, 1e-3f, LONGEST_STEP);
    tracker->hurry = imax(tracker->hurry - 1, 0);
    tracker->lessons = imin(tracker->lessons + 1, MATURE_LESSONS);
    Teaching teaching = {
        tracker,
        {
            .seconds = seconds,
            .step = step,
            .mean_time = MEAN_TIME,
            .noise_time = NOISE_TIME,

            .absorb_after = tracker->absorb_after,

            .jitter_rate = maxf(step / JITTER_TIME, JITTER_HASTE / (float)(tracker->lessons + 2)),
            .jitter_noise = stage_on(scene, STAGE_JITTER) ? JITTER_NOISE : 0,
            .stir = maxf(STIR, 3 * scene->noise),
            .still_time = STILL_TIME,
            .covered_time = COVERED_TIME,
        }};
    if (!tracker->noise_only) {
        teaching.lesson.rebase = step / REBASE_TIME;
        for (int c = 0; c < CHANNELS; c++)
            teaching.lesson.uptake[c] = uptake(scene, c);
    }
    plan_directions(tracker, scene, &teaching.lesson);
    const bool balancing = !tracker->noise_only && ++tracker->unbalanced >= BALANCE_EVERY;
    sdr_each_row(scene, learn_row, &teaching);
    sdr_filter(scene, scene->dsp.blur, &scene->scratch[1], &scene->scratch[0], 2);
    sdr_filter(scene, scene->dsp.dilate, &scene->unrest, &scene->scratch[1], 2);
    if (balancing) {
        balance(tracker, scene, fit);
        tracker->unbalanced = 0;
    }
}

static void absorb_row(const Scene *scene, const void *arg, int y)
{
    (void)arg;
    const CellRow row = sdr_cell_row(scene, y);

    for (Run run = {0}; sdr_next_run(&run, plane_row(&scene->absorb, y), scene->width, 255);)
        for (int x = run.start; x < run.end; x++) {
            for (int c = 0; c < CHANNELS; c++)
                field_row(scene, FIELD_MEAN + c, y)[x] +=
                    uptake(scene, c) * (float)(row.frame[c][x] - row.background[c][x]);
            take_detail(scene, x, y);
        }
}

void sdr_tracker_absorb(const Scene *scene)
{
    sdr_each_row(scene, absorb_row, NULL);
}

int sdr_tracker_weakest(const Tracker *tracker, const Scene *scene)
{
    int weakest = 0;
    for (int k = 1; k < scene->rank; k++)
        if (tracker->covariance[k][k] < tracker->covariance[weakest][weakest])
            weakest = k;
    return weakest;
}

int sdr_tracker_rank(const Tracker *tracker, const Scene *scene)
{
    int rank = 0;
    for (int k = 0; k < scene->rank; k++)
        rank += tracker->covariance[k][k] > FAINT_WEIGHT * FAINT_WEIGHT;
    return rank;
}
