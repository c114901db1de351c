/* The look-ahead: a new model sees the opening of a recording before it separates any of it. */
#ifndef SUNDER_CLI_SEPARATE_FIRST_MODEL_H
#define SUNDER_CLI_SEPARATE_FIRST_MODEL_H

#include "cli/arguments/arguments.h"

/* The frames that the library has kept, to be replayed in place of those already read. The first
 * of them has been replayed, since only that tells whether they were kept. Starts as zeros. */
typedef struct FirstModel {
    int64_t *pts;
    int count;
} FirstModel;

/* Reads the opening from `source`. If `may_keep` and the library can, the source goes on from
 * there; otherwise first->count is 0, and the source has to be opened again. */
bool first_model_learn(FirstModel *first, Sunder *sunder, Source *source,
                       const Arguments *arguments, bool may_keep, Error *error);

void first_model_free(FirstModel *first);

#endif
