#include "stream/settings.h"

#include <stddef.h>
#include <string.h>

#include "stream/image/grid.h"

static const SunderSettings DEFAULTS = {
    .size = sizeof(SunderSettings),
    .solver = "ialm",
    .window = 32,
    .rank = 3,
    .sensitivity = 1,
    .absorb_after = 60,
    .min_area = 0.0005,
    .min_length = 0.3,
    .event_gap = 2,
};

/* The size of the settings in the first release. */
#define OLDEST_SIZE (offsetof(SunderSettings, event_gap) + sizeof(double))

static const char *const STAGE_NAMES[STAGES] = {
    [STAGE_LOOK_AHEAD] = "look-ahead",   [STAGE_ALIGN] = "align",
    [STAGE_OUTLIERS] = "outliers",       [STAGE_DIRECTIONS] = "directions",
    [STAGE_WINDOW] = "window",           [STAGE_WARM_START] = "warm-start",
    [STAGE_LOCAL_LIGHT] = "local-light", [STAGE_JITTER] = "jitter",
    [STAGE_UNREST] = "unrest",           [STAGE_TEXTURE] = "texture",
    [STAGE_CONTRAST] = "contrast",       [STAGE_SHADOWS] = "shadows",
    [STAGE_NEIGHBOURS] = "neighbours",   [STAGE_HOLES] = "holes",
    [STAGE_STIRRED] = "stirred",         [STAGE_LIT_BLOBS] = "lit-blobs",
    [STAGE_GHOSTS] = "ghosts",           [STAGE_LAMPS] = "lamps",
};

const char *sunder_stage_name(int index)
{
    return index >= 0 && index < STAGES ? STAGE_NAMES[index] : NULL;
}

void sunder_default_settings(SunderSettings *settings, size_t size)
{
    memset(settings, 0, size);
    memcpy(settings, &DEFAULTS, size < sizeof DEFAULTS ? size : sizeof DEFAULTS);
    settings->size = size;
}

static bool parse_stages(const char *names, unsigned *stages)
{
    static const char SEPARATORS[] = ", ";
    *stages = 0;
    while (names && *(names += strspn(names, SEPARATORS))) {
        const size_t length = strcspn(names, SEPARATORS);
        int stage = 0;
        while (stage < STAGES && (strlen(STAGE_NAMES[stage]) != length ||
                                  strncmp(STAGE_NAMES[stage], names, length) != 0))
            stage++;
        if (stage == STAGES)
            return false;
        *stages |= 1U << stage;
        names += length;
    }
    return true;
}

bool sdr_valid_sensitivity(double sensitivity)
{
    return sensitivity >= 0.1 && sensitivity <= 10;
}

SunderStatus sdr_stream_settings(SunderSettings *settings, unsigned *without,
                                 const SunderSettings *given)
{
    if (!given || given->size < OLDEST_SIZE)
        return SUNDER_ERR_ARGUMENT;
    for (size_t i = sizeof *settings; i < given->size; i++)
        if (((const char *)given)[i])
            return SUNDER_ERR_UNSUPPORTED; /* a setting of a later release is in use */
    *settings = DEFAULTS;
    memcpy(settings, given, given->size < sizeof *settings ? given->size : sizeof *settings);
    if (!settings->solver)
        settings->solver = DEFAULTS.solver;

    const SunderSettings *s = settings;
    if (s->scale > SUNDER_MAX_SCALE || s->threads > SUNDER_MAX_THREADS ||
        s->window > SUNDER_MAX_WINDOW || s->rank > SUNDER_MAX_RANK)
        return SUNDER_ERR_LIMIT;
    const bool valid = (unsigned)s->mode <= SUNDER_MODE_WINDOW &&
                       (unsigned)s->cpu <= SUNDER_CPU_NEON && s->scale >= 0 && s->threads >= 0 &&
                       s->window >= SUNDER_MIN_WINDOW && s->rank >= 1 &&
                       sdr_valid_sensitivity(s->sensitivity) && s->absorb_after > 0 &&
                       s->min_area >= 0 && s->min_area <= 1 && s->min_length >= 0 &&
                       s->event_gap >= 0 && parse_stages(s->without, without);
    return valid ? SUNDER_OK : SUNDER_ERR_ARGUMENT;
}
