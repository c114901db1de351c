/* Writes frames as a video or as images. The path's extension picks the format; "-" is YUV4MPEG on
 * standard output. The same frames give the same bytes on every run. */
#ifndef SUNDER_VIDEO_WRITE_SINK_H
#define SUNDER_VIDEO_WRITE_SINK_H

#include "sink_settings.h"
#include "video/error.h"
#include "video/frame.h"

typedef struct Sink Sink;

typedef enum SinkKind {
    SINK_UNKNOWN, /* no format has this extension */
    SINK_VIDEO,
    SINK_SEQUENCE, /* out%06d.png, numbered from 1 */
    SINK_STILL,    /* out.png: each frame replaces the one before */
} SinkKind;

SinkKind sink_kind(const char *path);

/* Whether frames with an alpha plane would keep it. */
bool sink_has_alpha(const char *path, const SinkSettings *settings);

/* `format` describes the frames to come; the sink converts them if its encoder needs that. */
bool sink_open(Sink **sink, const char *path, const VideoFormat *format,
               const SinkSettings *settings, Error *error);

/* `pts` is in the format's time base and increases. The encoder may keep a reference to the frame,
 * so take the next from a FramePool. After a failure, close the sink to save what it holds. */
bool sink_write(Sink *sink, const AVFrame *frame, int64_t pts, Error *error);

/* A packet of the settings' sound, which starts `seconds` into the video. */
bool sink_write_sound(Sink *sink, const AVPacket *packet, double seconds, Error *error);

/* Whether someone has deleted the file, so that what is written goes nowhere. */
bool sink_is_deleted(const Sink *sink);

/* Finishes the file, or removes one without frames, and sets *sink to NULL. A failure that
 * sink_write() reported is not reported again. */
bool sink_close(Sink **sink, Error *error);

/* Replaces the image at `path` by this frame. */
bool sink_write_still(const char *path, const VideoFormat *format, const AVFrame *frame,
                      Error *error);

#endif
