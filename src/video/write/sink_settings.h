/* How to write a video. */
#ifndef SUNDER_VIDEO_WRITE_SINK_SETTINGS_H
#define SUNDER_VIDEO_WRITE_SINK_SETTINGS_H

#include <libavcodec/codec_par.h>
#include <libavcodec/packet.h>
#include <libavutil/dict.h>
#include <stdbool.h>

typedef struct SoundSource {
    const AVCodecParameters *codec;
    AVRational time_base;  /* of its packets' durations */
    const AVPacket *first; /* or NULL */
} SoundSource;

/* Zero is a good value for each. */
typedef struct SinkSettings {
    bool exact;                  /* lossless, at the frames' depth, where the format allows it */
    bool live;                   /* keep the file playable at every moment */
    bool overwrite;              /* otherwise a file that exists is an error */
    bool still;                  /* an image's path is taken as it is, even with %d in it */
    const char *encoder;         /* FFmpeg's name of one, in place of the default for videos */
    const AVDictionary *options; /* for the encoder or the muxer, over the defaults */
    double duration;             /* seconds that the video may span, if that is known */
    int64_t images_before;       /* a sequence goes on after so many */
    const SoundSource *sound;    /* for a second track, where the format has room for one */
    const char *comment;         /* for the container's metadata */
    bool restore;                /* a file that is deleted before it is finished is put back */
} SinkSettings;

#endif
