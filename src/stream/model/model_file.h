/* The model as bytes. docs/library.md gives the format. */
#ifndef SUNDER_STREAM_MODEL_FILE_H
#define SUNDER_STREAM_MODEL_FILE_H

#include "stream/canvas.h"
#include "stream/separator.h"

size_t sdr_model_size(const Scene *scene, int rank);
void sdr_model_write(const Separator *separator, const Canvas *canvas, uint8_t *bytes);

/* Checks everything before it changes anything. */
SunderStatus sdr_model_read(Separator *separator, const Canvas *canvas, const uint8_t *bytes,
                            size_t size);

#endif
