/* The packets of an input's video stream, and of its sound if packets are kept. */
#ifndef SUNDER_VIDEO_READ_DEMUXER_H
#define SUNDER_VIDEO_READ_DEMUXER_H

#include <libavformat/avformat.h>
#include <libavutil/fifo.h>

#include "own_format.h"
#include "repeats.h"
#include "source_settings.h"
#include "video/address.h"
#include "video/file.h"
#include "video/frame.h"

/* Starts as zeros, and must not move while open. */
typedef struct Demuxer {
    AVFormatContext *context;
    AVStream *stream, *sound; /* the second may be NULL */
    AVDictionary *unused;     /* the user's options that no protocol or demuxer knew */
    Repeats *repeats;         /* of a camera, or NULL; the caller sets it after opening */
    double duration;          /* seconds, or 0 */
    double max_gap; /* seconds between frames beyond which the clock must have been reset */
    AVRational rate;
    bool rate_assumed; /* the container states none */
    bool camera;
    bool segmented;        /* arrives seconds at a time, from a server that keeps what is late */
    bool stamped;          /* the format has timestamps */
    bool unsized;          /* a URL that states no length */
    bool hung_up;          /* and whose server closed it without marking an end */
    bool unwraps;          /* FFmpeg's packets are frames in disguise */
    atomic_bool cancelled; /* set from any thread to end a read */

    const Address *address;
    const SourceSettings *settings;
    Damage *damage;
    File file;
    AVIOContext *download;       /* for a format of our own at a URL */
    const OwnFormat *own_format; /* NULL if libavformat reads it */
    OwnInput own;
    double deadline, waited; /* the second in seconds, since the last video */
    AVFifo *peeked;          /* of AVPacket *: read ahead, and yet to be handed out */
    int peeked_end;          /* why no more could be */
    int doubt;               /* packets until one that was called corrupt counts as damage */
    int64_t packet_end;      /* the position after the latest packet */
} Demuxer;

bool demuxer_open(Demuxer *demuxer, const Address *address, const SourceSettings *settings,
                  Damage *damage, Error *error);
void demuxer_close(Demuxer *demuxer);

/* Returns 0, AVERROR_EOF, AVERROR_EXIT after a stop, or another AVERROR. Damage is counted and
 * passed over. Between images, the stream's codec may change. */
int demuxer_read(Demuxer *demuxer, AVPacket *packet);

/* Reads one packet further ahead, for demuxer_read() to hand out in turn. NULL if there is none. */
const AVPacket *demuxer_peek(Demuxer *demuxer);

static inline bool demuxer_is_video(const Demuxer *demuxer, const AVPacket *packet)
{
    return packet->stream_index == demuxer->stream->index;
}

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
