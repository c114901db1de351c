#include "stream/settings.h"

#include <stddef.h>
#include <string.h>

#include "stream/objects/behaviour.h"

static const SunderSettings DEFAULTS = {
    .size = sizeof(SunderSettings),
    .solver = "ialm",
    .window = 32,
    .rank = 3,
    .sensitivity = 1,
    .absorb_after = 60,
    .min_area = DEFAULT_MIN_AREA,
    .min_length = DEFAULT_MIN_LENGTH,
    .event_gap = 2,
};

/* The size of the settings in the first release. */
#define OLDEST_SIZE (offsetof(SunderSettings, event_gap) + sizeof(double))

void sunder_default_settings(SunderSettings *settings, size_t size)
{
    memset(settings, 0, size);
    memcpy(settings, &DEFAULTS, size < sizeof DEFAULTS ? size : sizeof DEFAULTS);
    settings->size = size;
}

bool sdr_valid_sensitivity(double sensitivity)
{
    return sensitivity >= 0.1 && sensitivity <= 10;
}

SunderStatus sdr_stream_settings(SunderSettings *settings, Stages *stages,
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
                       s->event_gap >= 0 && sdr_parse_stages(stages, s->without);
    return valid ? SUNDER_OK : SUNDER_ERR_ARGUMENT;
}
