/* Single frames from far apart in a file, for a small part of the cost of decoding it. It reads on
 * its own, beside the file's Source, and only forwards. A fault just ends the samples: it is the
 * Source's to report. */
#ifndef SUNDER_VIDEO_READ_SAMPLER_H
#define SUNDER_VIDEO_READ_SAMPLER_H

#include "source_settings.h"
#include "video/address.h"
#include "video/frame.h"

typedef struct Sampler Sampler;

/* Frames come in `format`, the Source's, and from `start` seconds on. NULL if it cannot be read. */
Sampler *sampler_open(const Address *address, const SourceSettings *settings,
                      const VideoFormat *format, double start);
void sampler_close(Sampler **sampler);

/* Replaces `frame` with one from `earliest` to `latest` seconds: a key frame if there is one, and
 * the next key frame after if others would cost too much. False if there is none. */
bool sampler_read(Sampler *sampler, double earliest, double latest, AVFrame *frame, double *time);

/* Gives up the memory of its pictures until the next read, which then starts at a key frame. */
void sampler_rest(Sampler *sampler);

#endif
