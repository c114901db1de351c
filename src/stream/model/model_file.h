/* The model as bytes. docs/library.md gives the format. */
#ifndef SUNDER_STREAM_MODEL_MODEL_FILE_H
#define SUNDER_STREAM_MODEL_MODEL_FILE_H

#include "stream/model/model.h"

/* The pictures that a model is for. */
typedef struct InputSize {
    int width, height, scale;
} InputSize;

size_t sdr_model_size(const Grid *grid, int rank);
void sdr_model_write(uint8_t *bytes, const Model *model, const Grid *grid, InputSize input);

/* Checks everything before it changes anything. */
SunderStatus sdr_model_read(Model *model, const Grid *grid, InputSize input, const uint8_t *bytes,
                            size_t size);

#endif
