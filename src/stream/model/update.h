/* The online update: keeps the model up to date, a frame at a time. */
#ifndef SUNDER_STREAM_MODEL_UPDATE_H
#define SUNDER_STREAM_MODEL_UPDATE_H

#include "stream/core/stages.h"
#include "stream/image/scratch.h"
#include "stream/model/background.h"

typedef struct Updater {
    bool noise_only;  /* leave the mean and the directions to the window */
    float since;      /* seconds since the last update */
    int unbalanced;   /* updates since the directions were last made orthonormal */
    float calm;       /* seconds for which there has been next to no foreground */
    int until_pooled; /* updates until the noise of neighbourhoods is taken anew */
    int hurry;        /* frames to come that are all to be learned from */
} Updater;

/* What the mask's stages made of each cell of a frame; see mask/mask.h. */
typedef struct Labels {
    const Plane *evidence, *foreground, *hidden, *absorb;
    bool surveyed; /* it is out of turn, and says nothing of what moves when */
} Labels;

/* Whether that is long enough to learn less often. */
bool sdr_may_rest(const Updater *updater);

/* For a frame `seconds` after the last. */
bool sdr_update_due(const Updater *updater, const Model *model, float seconds);

/* Learns from the frame, which `fit` has sampled. */
void sdr_update(Model *model, Updater *updater, const Fitted *in, const Labels *labels,
                const Fit *fit, Stages stages, Scratch *scratch);

/* Makes the frame the background in the marked cells, and remembers what was there. */
void sdr_absorb(Model *model, const Fitted *in, const Plane *cells);

/* The number of directions that explain more than noise. */
int sdr_directions_in_use(const Model *model);

#endif
