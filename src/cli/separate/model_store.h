/* The library's stream across the inputs of a run: made, loaded, carried over and saved. */
#ifndef SUNDER_CLI_SEPARATE_MODEL_STORE_H
#define SUNDER_CLI_SEPARATE_MODEL_STORE_H

#include "cli/arguments/paths.h"
#include "cli/outputs/stats.h"

/* Starts as zeros. */
typedef struct ModelStore {
    Sunder *sunder;
    int width, height;
    bool learned; /* it has seen frames, or was loaded */
} ModelStore;

/* What the model has to know of an input. */
typedef struct Footage {
    const Paths *paths;
    const VideoFormat *format;
    const Borders *borders;
    bool live;       /* its objects are wanted soon */
    bool unattended; /* a model of its own that no longer fits is set aside, and no error */
} Footage;

/* Readies the model for an input. A stream that it gives up leaves its times in `stats`. */
bool model_store_prepare(ModelStore *model, const Arguments *arguments, const Footage *footage,
                         Stats *stats, Error *error);

/* The bytes of a model file. Free *bytes in either case. */
SunderStatus model_store_serialize(const ModelStore *model, AVBufferRef **bytes);

void model_store_close(ModelStore *model, Stats *stats);

#endif
