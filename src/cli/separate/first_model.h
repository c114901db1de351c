/* The look-ahead: a new model sees the opening of a recording before it separates any of it. */
#ifndef SUNDER_CLI_SEPARATE_FIRST_MODEL_H
#define SUNDER_CLI_SEPARATE_FIRST_MODEL_H

#include "cli/arguments/arguments.h"

/* The frames that the library has kept, to be replayed in place of those already read. The first
 * of them has been replayed, since only that tells whether they were kept. Starts as zeros. */
typedef struct Opening {
    int64_t *pts;
    int count;
} Opening;

/* Reads the opening from `source`. If `may_keep` and the library can, the source goes on from
 * there; otherwise opening->count is 0, and the source has to be opened again. */
bool opening_show(Opening *opening, Sunder *sunder, Source *source, const Arguments *arguments,
                  bool may_keep, Error *error);

void opening_free(Opening *opening);

#endif
