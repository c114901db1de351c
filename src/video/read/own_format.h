/* Inputs that libavformat cannot read, or not whole. Each is one file with one OwnFormat. */
#ifndef SUNDER_VIDEO_READ_OWN_FORMAT_H
#define SUNDER_VIDEO_READ_OWN_FORMAT_H

#include <libavformat/avformat.h>

#include "source_settings.h"
#include "video/address.h"
#include "video/error.h"

#define DEFAULT_RATE ((AVRational){25, 1}) /* FFmpeg's own guess, for images and raw streams */

enum { MAGIC_BYTES = 4 };

typedef struct OwnInput {
    const Address *address;
    const SourceSettings *settings;
    AVFormatContext *context; /* only holds the streams */
    AVIOContext *io;          /* at its start; NULL for images */
    Damage *damage;

    /* Set by open(). */
    AVRational rate;
    double duration;  /* seconds, or 0 */
    bool numbered;    /* frames have no times of their own, so `rate` heeds the settings */
    char remark[128]; /* what the user should know of how it is read, or "" */
    void *state;      /* one block from av_mallocz(), which the caller frees */
} OwnInput;

typedef struct OwnFormat {
    /* May read on, if the input can seek. */
    bool (*recognises)(AVIOContext *io, const uint8_t magic[MAGIC_BYTES]);
    bool (*open)(OwnInput *input, Error *error);
    /* As demuxer_read() and demuxer_seek(). */
    int (*read)(OwnInput *input, AVPacket *packet);
    bool (*seek)(OwnInput *input, int64_t stamp);
    void (*close)(OwnInput *input); /* if there is a state, even after a failure */
} OwnFormat;

/* Adds the video stream of a format whose frames are only numbered. NULL without memory. */
AVStream *own_input_number_frames(OwnInput *input, size_t count, AVRational stated_rate);
void own_input_stamp(AVPacket *packet, size_t index);

#endif
