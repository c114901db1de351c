/* Writes packets of video, and perhaps sound, to a file or a pipe. */
#ifndef SUNDER_VIDEO_WRITE_MUXER_H
#define SUNDER_VIDEO_WRITE_MUXER_H

#include <libavformat/avformat.h>

#include "sink_settings.h"
#include "sound.h"
#include "video/file.h"
#include "video/frame.h"

/* Starts as zeros, and must not move while open. */
typedef struct Muxer {
    AVFormatContext *context;
    File file;
    const char *path;
    AVRational time_base, rate; /* of the video that comes in */
    Sound *sound;
    AVPacket *sound_packet;
    bool started, restore;
    int64_t frames, packets, bytes;
} Muxer;

/* By the extension; NULL for images, and for what holds no video. */
const AVOutputFormat *muxer_find(const char *path);

/* All return 0 or an AVERROR. `path` must outlive the muxer, and `matrix` may be NULL. The user's
 * options that the muxer does not know stay in *options. Close in either case. */
int muxer_open(Muxer *muxer, const char *path, const AVCodecParameters *codec,
               const VideoFormat *format, const int32_t *matrix, const SinkSettings *settings,
               AVDictionary **options);

/* Timestamps are in the format's time base. The packet is used up. */
int muxer_write_video(Muxer *muxer, AVPacket *packet);

/* Does nothing without a track for it. */
int muxer_write_sound(Muxer *muxer, const AVPacket *packet, double seconds);

/* Finishes the file, or removes one without frames. */
int muxer_close(Muxer *muxer);

/* The least step from one timestamp to the next that the file can tell, in the format's base. */
int64_t muxer_least_step(const Muxer *muxer);

/* The seconds that may lie between a frame and the one before, once the video spans `span`. */
double muxer_longest_gap(const Muxer *muxer, double span);

#endif
