/* Draws an input's zones and lines on its frames, and its objects' boxes, numbers and trails. */
#ifndef SUNDER_CLI_OUTPUTS_ANNOTATION_H
#define SUNDER_CLI_OUTPUTS_ANNOTATION_H

#include "cli/arguments/borders.h"
#include "cli/events/tracks.h"
#include "video/frame.h"

/* For one thread at a time. */
typedef struct Annotation Annotation;

/* Both must last until it is freed. NULL without memory. */
Annotation *annotation_new(const Borders *borders, const VideoFormat *format);
void annotation_free(Annotation **annotation);

/* `frame` is YUV420P, writable and of the input's size. */
void annotation_draw(Annotation *annotation, AVFrame *frame, const Tracks *tracks);

#endif
