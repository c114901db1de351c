/* Frames from a file, images, a pipe, a device or a URL: upright, of one size, pixel format and
 * range, at times that start at 0 and increase. One thread at a time uses a source.
 *
 *     SourceSettings settings = {.pixel_format = AV_PIX_FMT_GRAY16};
 *     if (!source_open(&source, "clip.mp4", &settings, &error))
 *         return;
 *     while (source_read(source, frame, &error) == SOURCE_FRAME)
 *         use(frame, video_seconds(source_format(source), frame->pts));
 *     source_close(&source);
 */
#ifndef SUNDER_VIDEO_READ_SOURCE_H
#define SUNDER_VIDEO_READ_SOURCE_H

#include "source_settings.h"
#include "video/address.h"
#include "video/error.h"
#include "video/frame.h"

typedef struct Source Source;

typedef enum SourceStatus {
    SOURCE_FRAME,
    SOURCE_END,   /* also after a stop */
    SOURCE_ERROR, /* the Error says why */
    SOURCE_LOST, /* a camera is gone or blind, and the Error says why; the next read waits for it */
    SOURCE_BACK, /* it is back; the next read has its frame */
    /* With a quick_gap: a key frame to judge. Call source_answer(); it is read again in its turn.
     */
    SOURCE_GLANCE,
} SourceStatus;

typedef struct SourceInfo {
    Address address;
    bool camera;      /* does not wait for us: frames are dropped when reading falls behind */
    bool rewindable;  /* can be opened again, and sought */
    bool blind;       /* lost for want of a key frame, though still connected */
    bool raw;         /* each packet is a whole picture, not compressed */
    char remark[128]; /* what the user should know of how it is read, or "" */
    double duration;  /* seconds, as declared; 0 if unknown */
    double arrival;   /* clock_now() when the latest frame's data was read */
    double time;      /* seconds: of the latest frame, loss or return */
    int64_t damaged;  /* packets and frames that were corrupt, concealed or unreadable */
    int64_t dropped;  /* frames */
    int64_t skipped;  /* frames that were passed over just before the latest one */
    double glance;    /* seconds: the time of the frame to judge */
} SourceInfo;

/* Once, before any source or sink. FFmpeg's log lines go to `print`, which may be NULL. */
void video_start(void (*print)(const char *line));

/* Succeeds only if there is a frame, of a size within the library's upper limits. */
bool source_open(Source **source, const char *input, const SourceSettings *settings, Error *error);
void source_close(Source **source);

const VideoFormat *source_format(const Source *source);
const SourceInfo *source_info(const Source *source);

/* Before the first read: picks another pixel format, having seen the first frame's. */
void source_set_pixel_format(Source *source, enum AVPixelFormat pixel_format);

/* Before the first read: leaves out the frames before this time, as quickly as the input allows.
 * The later frames have the same times as without it. */
bool source_skip_to(Source *source, double seconds, Error *error);

/* Replaces what `frame` held. Its planes are shared with the decoder: do not write to them. */
SourceStatus source_read(Source *source, AVFrame *frame, Error *error);

/* A `calm` answer lets the source pass over the frames before this key frame, if it has not handed
 * them out yet, and put off those after it until the next has been judged. */
void source_answer(Source *source, bool calm);

/* After the last read: the history gets the packets that were still held back. */
void source_flush_packets(Source *source);

/* Counts damage from here on. */
void source_forget_damage(Source *source);

#endif
