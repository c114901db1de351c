/* What a job's result depends on beside its options: the footage, config files, --ignore files and
 * the model. Recorders overwrite their files in place, so neither a name nor a size will do.
 *
 * A plan leaves the fingerprints of each job in .inputs/ beside its events, under the same name,
 * with the footage first:
 *
 *     {"files":[{"path":"gate.mp4","content":"9e107d9d372bb682"}]} */
#ifndef SUNDER_CLI_JOBS_FINGERPRINT_H
#define SUNDER_CLI_JOBS_FINGERPRINT_H

#include <libavutil/bprint.h>

#include "cli/arguments/arguments.h"

typedef struct Fingerprints {
    AVBPrint record;    /* as above; the same after the files were copied elsewhere */
    uint8_t digest[16]; /* of that, and of when the footage was last written */
} Fingerprints;

/* Of the jobs for the input with this index. False without memory; free in either case. */
bool fingerprints_take(Fingerprints *prints, const Arguments *arguments, int index);
void fingerprints_free(Fingerprints *prints);

bool fingerprints_save(const Fingerprints *prints, const char *events, Error *error);

/* False if a file has changed since. One that is gone has not, and sunder 0.1.0 left no record. */
bool fingerprints_still_hold(const char *events, Error *error);

#endif
