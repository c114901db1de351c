/* Writes kept packets to a file as they are, without decoding them. */
#ifndef SUNDER_VIDEO_WRITE_STREAM_COPY_H
#define SUNDER_VIDEO_WRITE_STREAM_COPY_H

#include "muxer.h"
#include "video/packet_history.h"

enum { COPY_MAX_REORDERING = 16 }; /* frames, as in H.264 and H.265 */

/* Starts as zeros, and must not move while open. */
typedef struct StreamCopy {
    Muxer muxer;
    double origin; /* the time that becomes 0 */
    int reordering;
    int64_t shown[COPY_MAX_REORDERING + 1]; /* the latest timestamps, sorted; one is the next dts */
    int64_t last_dts;
} StreamCopy;

/* Whether this file's format can hold this codec. */
bool stream_copy_is_possible(const char *path, const AVCodecParameters *codec);

/* These return 0 or an AVERROR. `first` is a key frame, and is yet to be written. `format` is that
 * of the decoded frames. Close the muxer in either case. */
int stream_copy_open(StreamCopy *copy, const char *path, const KeptPacket *first,
                     const VideoFormat *format, const SinkSettings *settings);

/* The packet is used up. */
int stream_copy_write(StreamCopy *copy, KeptPacket *kept);

#endif
