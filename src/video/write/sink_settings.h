/* How to write a video. */
#ifndef SUNDER_VIDEO_WRITE_SINK_SETTINGS_H
#define SUNDER_VIDEO_WRITE_SINK_SETTINGS_H

#include <libavutil/dict.h>
#include <stdbool.h>

/* Zero is a good value for each. */
typedef struct SinkSettings {
    bool exact;                  /* lossless, at the frames' depth, where the format allows it */
    bool live;                   /* keep the file playable at every moment */
    bool overwrite;              /* otherwise a file that exists is an error */
    bool still;                  /* an image's path is taken as it is, even with %d in it */
    const char *encoder;         /* FFmpeg's name of one, in place of the default for videos */
    const AVDictionary *options; /* for the encoder or the muxer, over the defaults */
} SinkSettings;

#endif
