#include "stream/core/stages.h"

#include <string.h>

#include "sunder/sunder.h"

static const char *const STAGE_NAMES[STAGES] = {
    [STAGE_LOOK_AHEAD] = "look-ahead",
    [STAGE_ALIGN] = "align",
    [STAGE_OUTLIERS] = "outliers",
    [STAGE_DIRECTIONS] = "directions",
    [STAGE_WINDOW] = "window",
    [STAGE_WARM_START] = "warm-start",
    [STAGE_LOCAL_LIGHT] = "local-light",
    [STAGE_JITTER] = "jitter",
    [STAGE_UNREST] = "unrest",
    [STAGE_TEXTURE] = "texture",
    [STAGE_CONTRAST] = "contrast",
    [STAGE_SHADOWS] = "shadows",
    [STAGE_NEIGHBOURS] = "neighbours",
    [STAGE_HOLES] = "holes",
    [STAGE_STIRRED] = "stirred",
    [STAGE_LIT_BLOBS] = "lit-blobs",
    [STAGE_GHOSTS] = "ghosts",
    [STAGE_LAMPS] = "lamps",
    [STAGE_FAINT] = "faint",
    [STAGE_ORIGINS] = "origins",
    [STAGE_BEHAVIOUR] = "behaviour",
    [STAGE_RECURRENCE] = "recurrence",
    [STAGE_VIEWS] = "views",
    [STAGE_DROPS] = "drops",
};

const char *sunder_stage_name(int index)
{
    return index >= 0 && index < STAGES ? STAGE_NAMES[index] : NULL;
}

bool sdr_parse_stages(Stages *stages, const char *without)
{
    static const char SEPARATORS[] = ", ";
    const char *names = without;
    stages->off = 0;
    while (names && *(names += strspn(names, SEPARATORS))) {
        const size_t length = strcspn(names, SEPARATORS);
        int stage = 0;
        while (stage < STAGES && (strlen(STAGE_NAMES[stage]) != length ||
                                  strncmp(STAGE_NAMES[stage], names, length) != 0))
            stage++;
        if (stage == STAGES)
            return false;
        stages->off |= 1U << stage;
        names += length;
    }
    return true;
}
