/* The stages that can be switched off, to see what each adds. */
#ifndef SUNDER_STREAM_CORE_STAGES_H
#define SUNDER_STREAM_CORE_STAGES_H

#include <stdbool.h>

typedef enum Stage {
    STAGE_LOOK_AHEAD,
    STAGE_ALIGN,
    STAGE_OUTLIERS,
    STAGE_DIRECTIONS,
    STAGE_WINDOW,
    STAGE_WARM_START,
    STAGE_LOCAL_LIGHT,
    STAGE_JITTER,
    STAGE_UNREST,
    STAGE_TEXTURE,
    STAGE_CONTRAST,
    STAGE_SHADOWS,
    STAGE_NEIGHBOURS,
    STAGE_HOLES,
    STAGE_STIRRED,
    STAGE_LIT_BLOBS,
    STAGE_GHOSTS,
    STAGE_LAMPS,
    STAGE_FAINT,
    STAGE_ORIGINS,
    STAGE_BEHAVIOUR,
    STAGE_RECURRENCE,
    STAGE_VIEWS,
    STAGE_DROPS,
    STAGES
} Stage;

typedef struct Stages {
    unsigned off; /* a bit for each Stage */
} Stages;

static inline bool stage_on(Stages stages, Stage stage)
{
    return !(stages.off >> stage & 1);
}

/* Switches off the stages in a list of names, which may be NULL. False for an unknown name. */
bool sdr_parse_stages(Stages *stages, const char *without);

#endif
