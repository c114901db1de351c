/* Fetches the frames that the library's survey of a file asks for. */
#ifndef SUNDER_CLI_SEPARATE_SAMPLES_H
#define SUNDER_CLI_SEPARATE_SAMPLES_H

#include "cli/arguments/paths.h"
#include "video/read/sampler.h"

/* The caller sets the first fields, on zeros. Without an `input` there is no survey. */
typedef struct Samples {
    const Address *input;
    const SourceSettings *settings;
    const VideoFormat *format;
    double end; /* seconds, or INFINITY */

    bool announced;
    Sampler *sampler; /* opened when it is first needed */
    bool exhausted;
} Samples;

/* Before every frame is sent, with its time. */
SunderStatus samples_supply(Samples *samples, Sunder *sunder, double time);
void samples_close(Samples *samples);

#endif
