/* The passes over the model. Each reads its fields once and does all its work on them in place. */
#include "dsp/simd.h"
#include "dsp/variant.h"

/* Added to both sides of a ratio of lumas, to keep it calm in the dark. */
static const float RATIO_FLOOR = 4;
/* The most evidence, in tolerances, that one cell can give: a speck can't outvote its neighbours.
 */
static const float MOST_EVIDENCE = 1.5f;
/* The evidence where nothing differs nearby, in tolerances. */
static const float QUIET_EVIDENCE = -0.875f;

/* The share of a tolerance that one channel may use up alone: the others and the texture add. */
static const float BOUND = 0.85f;

/* What strays into a cell from nearby shows in these shares of its variance in luma. */
static const float CHROMA_STRAY = 0.05f;
static const float TEXTURE_STRAY = 3;
/* Residuals teach the mean as if they were no larger than this many tolerances. */
static const float RESIDUAL_CLIP = 1.2f;
/* Squared residuals teach the noise up to NOISE_CLIP variances plus NOISE_HEADROOM. */
static const float NOISE_CLIP = 16;
static const float NOISE_HEADROOM = 25;
/* The jitter follows this quantile of the changes, so it ignores traffic most of the time. */
static const float JITTER_QUANTILE = 0.25f;
/* Noise counts as unrest up to this many times the jitter; more than that is passing traffic. */
static const float PERSISTENT = 9;
/* A residual of more than this many jitters plus this many levels is a thing that was missed. */
static const float CAP_JITTER = 15;
static const float CAP_BASE = 15;
static const float LEAST_JITTER = 0.3f; /* levels */
static const float LONGEST_TIME = 1e5f; /* seconds; floats still count frames there */

/* A young cell learns its noise quickly only as far as its region is noisy too, or a slight move of
 * the background would explain: else a slow thing would hide in the noise that it causes. These
 * are variances for each of the region's, in squared levels, and for each of the squared slope. */
static const float YOUNG_REGION = 16;
static const float YOUNG_BASE = 9;
static const float YOUNG_SLOPE = 0.3f;
/* The jitter raises the noise within like limits, as deviations. */
static const float JITTER_REGION = 1.5f;
static const float JITTER_SLOPE = 0.3f;

static inline const float *field(const CellRow *row, int index, int x)
{
    return row->fields + index * row->pitch + x;
}

/* The same place in a row that is being updated. */
static inline float *field_out(float *fields, const CellRow *row, int index, int x)
{
    return fields + index * row->pitch + x;
}

/* Vector 0 is the mean. */
static inline ptrdiff_t in_basis(const CellRow *row, int vector, int channel, int x)
{
    return (vector * CHANNELS + channel) * row->pitch + x;
}

/* A run is too short for the hardware to learn its stride, so ask for the same of the next row. */
static inline Vec load_field(const CellRow *row, int index, int x)
{
    if (LANES > 1 && x % 16 == 0)
        __builtin_prefetch(field(row, index + FIELDS, x), 0, 2);
    return vload(field(row, index, x));
}

static inline Vec load_basis(const CellRow *row, int vector, int channel, int x)
{
    if (LANES > 1 && x % 32 == 0)
        __builtin_prefetch(row->basis + in_basis(row, vector + 1 + row->rank, channel, x), 0, 2);
    return vload_words(row->basis + in_basis(row, vector, channel, x));
}

static void predict(const CellRow *shared, const Coefficients *shared_light,
                    const float *const gains[2], float mix, uint8_t *const background[CHANNELS])
{
    const CellRow row = *shared; /* copies, which stores of bytes cannot alias */
    const Coefficients light = *shared_light;
    const float *upper = gains[0], *lower = gains[1];

    for (int c = 0; c < CHANNELS; c++) {
        const float gain = (1 + light.gain[c]) / MEAN_STEPS;
        const float offset = light.offset[c] - light.gain[c] * NEUTRAL;
        uint8_t *out = background[c];
        for (int x = 0; x < row.n; x += LANES) {
            Vec varied = vsplat(0);
            for (int k = 0; k < row.rank; k++)
                if (!(light.faint[c] >> k & 1))
                    varied += light.weight[k] * load_basis(&row, 1 + k, c, x);
            Vec level =
                gain * load_basis(&row, 0, c, x) + offset + varied * (1.0f / DIRECTION_STEPS);
            if (c == 0)
                level *= vmix(vload(upper + x), vload(lower + x), vsplat(mix));
            vstore_bytes(out + x, vclamp(level, 0, 255));
        }
    }
}

static void find_bounds(const CellRow *shared, const Tolerance *tolerance, const uint8_t *unrest,
                        uint8_t *const bounds[2])
{
    const CellRow row = *shared;
    const Tolerance t = *tolerance;
    uint8_t *const out[2] = {bounds[0], bounds[1]};
    const float sigmas = t.bound_sigmas * t.bound_sigmas, share = BOUND / t.scale;
    for (int x = 0; x < row.n; x += LANES) {
        const Vec around = vload_bytes(unrest + x) * (1.0f / NOISE_STEPS);
        const Vec stray = vsquare(t.unrest * vmax(around - t.calm, vsplat(0)));
        const Vec luma = sigmas * load_field(&row, FIELD_LUMA_NOISE, x) + t.luma * t.luma + stray +
                         vsquare(t.brighter * vload_bytes(row.background[0] + x));
        const Vec chroma = sigmas * load_field(&row, FIELD_CHROMA_NOISE, x) + t.chroma * t.chroma +
                           CHROMA_STRAY * stray;
        vstore_bytes(out[0] + x, share * vsqrt(luma) - 0.5f);
        vstore_bytes(out[1] + x, share * vsqrt(chroma));
    }
}

typedef struct Residual {
    Vec level[CHANNELS];       /* frame minus background */
    Vec luma, chroma, texture; /* squared */
    Vec background, slope;     /* its luma, and its squared gradient */
} Residual;

/* The texture residual is what is left of the frame's gradient when the background's has been
 * scaled to the same brightness, so that light alone leaves none. */
ALWAYS_INLINE Residual residual(const CellRow *row, int x)
{
    const uint8_t *frame = row->frame[0] + x, *back = row->background[0] + x;
    Residual r = {.background = vload_bytes(back)};
    for (int c = 0; c < CHANNELS; c++)
        r.level[c] = vload_bytes(row->frame[c] + x) - vload_bytes(row->background[c] + x);
    r.luma = vsquare(r.level[0]);
    r.chroma = vsquare(r.level[1]) + vsquare(r.level[2]);

    const Vec ratio = vclamp(1.0f + r.level[0] / (r.background + RATIO_FLOOR), 0.5f, 2);
    const Vec across = vload_bytes(back + 1) - vload_bytes(back - 1);
    const Vec down = vload_bytes(back + row->below) - vload_bytes(back + row->above);
    r.slope = vsquare(across) + vsquare(down);
    r.texture =
        vsquare(vload_bytes(frame + 1) - vload_bytes(frame - 1) - ratio * across) +
        vsquare(vload_bytes(frame + row->below) - vload_bytes(frame + row->above) - ratio * down);
    return r;
}

static void compare(const CellRow *shared, const Tolerance *tolerance, const uint8_t *peak,
                    const uint8_t *unrest, uint8_t *evidence, uint8_t *margin)
{
    const CellRow row = *shared;
    const Tolerance t = *tolerance;
    const float sigmas = t.sigmas * t.sigmas, slip = t.slip * t.slip;
    for (int x = 0; x < row.n; x += LANES) {
        const Vec nearby = vload_bytes(peak + x), quiet = vsplat(t.quiet);
        if (vall_less(nearby, quiet)) {
            vstore_bytes(evidence + x, vsplat(QUIET_EVIDENCE * CERTAIN + NEUTRAL));
            vstore_bytes(margin + x, vsplat(t.luma));
            continue;
        }
        for (int c = 0; LANES > 1 && c < CHANNELS; c++) {
            __builtin_prefetch(row.frame[c] + 2 * row.below + x);
            __builtin_prefetch(row.background[c] + 2 * row.below + x);
        }
        const Residual r = residual(&row, x);
        const Vec around = vload_bytes(unrest + x) * (1.0f / NOISE_STEPS);
        const Vec stray = vsquare(t.unrest * vmax(around - t.calm, vsplat(0))) + slip * r.slope;
        const Vec share = vif_less(r.level[0], vsplat(0), vsplat(t.darker), vsplat(t.brighter));
        const Vec luma = sigmas * load_field(&row, FIELD_LUMA_NOISE, x) + t.luma * t.luma + stray +
                         vsquare(share * r.background);
        const Vec chroma = sigmas * load_field(&row, FIELD_CHROMA_NOISE, x) + t.chroma * t.chroma +
                           CHROMA_STRAY * stray;
        const Vec texture = sigmas * load_field(&row, FIELD_TEXTURE_NOISE, x) +
                            t.texture * t.texture + t.edge * t.edge * r.slope +
                            TEXTURE_STRAY * stray;
        const Vec distance = vsqrt(r.luma / luma + r.chroma / chroma + r.texture / texture);

        /* Blur spreads an edge evenly, so the outline lies at a share of the object's contrast. */
        const Vec difference = vabs(r.level[0]) + vabs(r.level[1]) + vabs(r.level[2]);
        const Vec inside = (difference + 0.01f) / (t.contrast * nearby + 1e-3f);
        const Vec vote = vmin(t.scale * distance - 1.0f, 2.0f * (inside - 1.0f));
        const Vec bounded =
            vif_less(nearby, quiet, vsplat(QUIET_EVIDENCE), vclamp(vote, -1, MOST_EVIDENCE));
        vstore_bytes(evidence + x, bounded * (float)CERTAIN + (float)NEUTRAL);
        vstore_bytes(margin + x, vif_less(nearby, quiet, vsplat(t.luma), vsqrt(luma)));
    }
}

static inline Vec flag(const uint8_t *flags)
{
    return vmin(vload_bytes(flags), vsplat(1));
}

typedef struct NoiseStep {
    Vec young, mature; /* rates */
    Vec young_limit;   /* on a luma variance */
    float headroom;
    ptrdiff_t next_row;
} NoiseStep;

static inline void learn_variance(float *variance, Vec squared, const NoiseStep *step, float scale,
                                  Vec least)
{
    if (LANES > 1)
        __builtin_prefetch(variance + step->next_row, 0, 2);
    const Vec old = vload(variance), clipped = vmin(squared, NOISE_CLIP * old + step->headroom);
    const Vec quick = vmix(old, vmin(clipped, vmax(scale * step->young_limit, old)), step->young);
    vstore(variance, vmax(vmix(quick, clipped, step->mature), least));
}

ALWAYS_INLINE void learn_noise(float *fields, const CellRow *row, const Update *update,
                               const UpdateRow *flags, const Residual *r, Vec visible, Vec young,
                               int x)
{
    const float unit = update->unit, mature = update->step / update->noise_time;
    const Vec region = vload_bytes(flags->region + x) * (1.0f / NOISE_STEPS);
    const Vec jitter = load_field(row, FIELD_JITTER, x);
    const NoiseStep step = {
        visible * vmax(young - mature, vsplat(0)),
        visible * mature,
        YOUNG_REGION * vsquare(region) + YOUNG_BASE * unit * unit + YOUNG_SLOPE * r->slope,
        NOISE_HEADROOM * unit * unit,
        FIELDS * row->pitch,
    };
    const Vec likely = JITTER_REGION * region + unit + JITTER_SLOPE * vsqrt(r->slope);
    const Vec least = vsquare(update->jitter_noise * vmin(jitter, likely)) + 0.01f;
    const Vec most = vsquare(CAP_JITTER * jitter + CAP_BASE * unit);
    float *luma = field_out(fields, row, FIELD_LUMA_NOISE, x);
    learn_variance(luma, vmin(r->luma, most), &step, 1, least);
    learn_variance(field_out(fields, row, FIELD_CHROMA_NOISE, x), r->chroma, &step, 1,
                   vsplat(0.01f));
    learn_variance(field_out(fields, row, FIELD_TEXTURE_NOISE, x), vmin(r->texture, 4.0f * most),
                   &step, 4, 4.0f * least);
    vstore_bytes(flags->noise + x,
                 vmin(vsqrt(vload(luma)), PERSISTENT * jitter) * (float)NOISE_STEPS);
}

/* Advances the cell's clocks and jitter. */
ALWAYS_INLINE void keep_time(float *fields, const CellRow *row, const Update *update,
                             const UpdateRow *flags, int x)
{
    const Vec zero = vsplat(0), luma = vload_bytes(row->frame[0] + x);
    const Vec change = vabs(luma - vload_bytes(flags->previous + x));
    vstore_bytes(flags->previous + x, luma);

    const Vec jitter = load_field(row, FIELD_JITTER, x);
    const Vec step = vif_less(jitter, change, vsplat(1 + update->jitter_rate * JITTER_QUANTILE),
                              vsplat(1 / (1 + update->jitter_rate * (1 - JITTER_QUANTILE))));
    vstore(field_out(fields, row, FIELD_JITTER, x), vmax(jitter * step, vsplat(LEAST_JITTER)));

    const Vec longer =
        vmin(load_field(row, FIELD_STILL, x) + update->seconds, vsplat(LONGEST_TIME));
    const Vec still = vif_less(change, vsplat(update->still_change), longer, zero);
    const Vec covered =
        (load_field(row, FIELD_COVERED, x) + update->seconds) * flag(flags->mask + x);
    vstore(field_out(fields, row, FIELD_STILL, x), still);
    vstore(field_out(fields, row, FIELD_COVERED, x), covered);

    const Vec waited = vmax(vmin(still, covered - update->seconds) - update->still_time,
                            covered - update->covered_time);
    vstore_bytes(flags->settled + x, vif_less(waited, zero, zero, vsplat(255)));
}

/* Foreground is missing data. Elsewhere the mean and the directions take a step of recursive
 * least squares on the clipped residual. Every mean, hidden or not, follows the frame's light. */
static void learn(float *fields, int16_t *basis, const CellRow *shared, const Update *shared_update,
                  const UpdateRow *shared_flags)
{
    const CellRow row = *shared;
    const Update update = *shared_update;
    const UpdateRow flags = *shared_flags;
    for (int x = 0; x < row.n; x += LANES) {
        const Residual r = residual(&row, x);
        if (update.seconds > 0)
            keep_time(fields, &row, &update, &flags, x);
        const Vec absorbed = flag(flags.absorb + x),
                  visible = (1.0f - absorbed) * (1.0f - flag(flags.hidden + x));

        /* A young cell averages all that it has seen. */
        const Vec seen = load_field(&row, FIELD_SEEN, x) + visible * update.step;
        vstore(field_out(fields, &row, FIELD_SEEN, x), vmin(seen, vsplat(LONGEST_TIME)));
        const Vec young = update.step / vmax(seen, vsplat(update.step));

        learn_noise(fields, &row, &update, &flags, &r, visible, young, x);

        const Vec distance = vload_bytes(flags.evidence + x) - (float)(NEUTRAL - CERTAIN);
        const Vec trust = visible * vmin(RESIDUAL_CLIP * CERTAIN / (distance + 0.01f), vsplat(1));
        const Vec rate = trust * vmax(young, vsplat(update.step / update.mean_time));
        vstore(flags.rate + x, rate);
        const int rank = vall_less(visible, vsplat(1)) ? 0 : row.rank;
        for (int c = 0; c < CHANNELS; c++) {
            const Vec lit = (float)MEAN_STEPS * vload_bytes(row.background[c] + x);
            const Vec rebased = vmix(load_basis(&row, 0, c, x), lit, vsplat(update.rebase));
            vstore_words(basis + in_basis(&row, 0, c, x),
                         rebased + MEAN_STEPS * update.uptake[c] * rate * r.level[c]);
            const Vec taught = (float)DIRECTION_STEPS * trust * r.level[c];
            for (int k = 0; k < rank; k++)
                if (update.direction[k] != 0)
                    vstore_words(basis + in_basis(&row, 1 + k, c, x),
                                 load_basis(&row, 1 + k, c, x) + update.direction[k] * taught);
        }
    }
}

void DSP_INIT(cells)(Dsp *dsp)
{
    dsp->predict = predict;
    dsp->bound = find_bounds;
    dsp->compare = compare;
    dsp->learn = learn;
}
