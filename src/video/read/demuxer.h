/* The packets of an input's video stream. */
#ifndef SUNDER_VIDEO_READ_DEMUXER_H
#define SUNDER_VIDEO_READ_DEMUXER_H

#include <libavformat/avformat.h>

#include "source_settings.h"
#include "sunder/sunder.h"
#include "video/address.h"
#include "video/file.h"
#include "video/sequence.h"

/* Decoders count their padding against this, so the exact limit is checked on the frames. */
#define DECODER_MAX_PIXELS (SUNDER_MAX_PIXELS + SUNDER_MAX_PIXELS / 16)

/* Starts as zeros, and must not move while open. */
typedef struct Demuxer {
    AVFormatContext *context;
    AVStream *stream;
    AVDictionary *unused; /* the user's options that no protocol or demuxer knew */
    AVRational rate;
    bool rate_assumed; /* the container states none */
    double duration;   /* seconds, or 0 */
    bool camera;
    bool segmented;        /* arrives seconds at a time, from a server that keeps what is late */
    bool stamped;          /* the format has timestamps */
    double max_gap;        /* seconds between frames beyond which the clock must have been reset */
    atomic_bool cancelled; /* set from any thread to end a read */

    const Address *address;
    const SourceSettings *settings;
    Damage *damage;
    File file;
    Sequence images;
    size_t next_image;
    double deadline;
    int64_t packet_end; /* the position after the latest packet */
    int doubt;          /* packets until one that was called corrupt counts as damage */
} Demuxer;

bool demuxer_open(Demuxer *demuxer, const Address *address, const SourceSettings *settings,
                  Damage *damage, Error *error);
void demuxer_close(Demuxer *demuxer);

/* Returns 0, AVERROR_EOF, AVERROR_EXIT after a stop, or another AVERROR. Damage is counted and
 * passed over. Between images, the stream's codec may change. */
int demuxer_read(Demuxer *demuxer, AVPacket *packet);

/* Tries to go to a key frame at or before `stamp`. After a failure the position is unknown. */
bool demuxer_seek(Demuxer *demuxer, int64_t stamp);

/* Where it knows none, FFmpeg gives 0 or the rate of the clock. */
static inline bool is_frame_rate(AVRational rate)
{
    return rate.num > 0 && rate.den > 0 && av_q2d(rate) < 1e4;
}

bool check_picture_size(const char *name, int width, int height, Error *error);

/* For demuxer_open.c. FFmpeg's calls end on a stop, or when a device or URL has been silent for the
 * timeout since demuxer_start_waiting(); what they return then, demuxer_cause() puts right. */
void demuxer_start_waiting(Demuxer *demuxer);
int demuxer_should_give_up(void *demuxer);
int demuxer_cause(Demuxer *demuxer, int status);

static inline bool demuxer_is_remote(const Demuxer *demuxer)
{
    return demuxer->address->kind == ADDRESS_URL || demuxer->address->kind == ADDRESS_DEVICE;
}

#endif
