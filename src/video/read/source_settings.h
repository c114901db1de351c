/* How to open and read an input. */
#ifndef SUNDER_VIDEO_READ_SOURCE_SETTINGS_H
#define SUNDER_VIDEO_READ_SOURCE_SETTINGS_H

#include <libavutil/dict.h>
#include <libavutil/pixfmt.h>
#include <libavutil/rational.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "hardware.h"
#include "video/packet_history.h"

#define SOURCE_RETRY_FOREVER (-1)

/* What a URL is. */
typedef enum SourceKind { SOURCE_KIND_AUTO, SOURCE_KIND_CAMERA, SOURCE_KIND_RECORDING } SourceKind;

/* Zero is a good value for each. What they point to must outlive the source. */
typedef struct SourceSettings {
    enum AVPixelFormat pixel_format; /* 0 is YUV420P; AV_PIX_FMT_NONE keeps the first frame's */
    const char *format;              /* a demuxer's name; otherwise the content decides */
    const char *size;                /* WxH to ask of a camera, or of raw video */
    const char *pixels;              /* the same for the pixel format or codec, such as mjpeg */
    AVRational rate;                 /* to ask of a device; elsewhere it replaces the timestamps */
    const AVDictionary *options;     /* for FFmpeg's protocol, demuxer or decoder */
    int threads;                     /* of the decoder; 0 chooses */
    bool low_delay;                  /* decode without holding frames back, as for a camera */
    double timeout;                  /* seconds of silence after which a camera or URL is lost */
    int retries;                     /* attempts in a row to get a lost camera back */
    const atomic_bool *stop;         /* ends any wait when it turns true */
    double quick_gap;    /* the most seconds to pass over between key frames; see SOURCE_GLANCE */
    bool coarse_glances; /* the key frames between skips need no fine detail */
    SourceKind kind;
    Levels levels;          /* of deep grey; zeros are chosen from the picture */
    bool full_levels;       /* deep grey is never stretched */
    PacketHistory *history; /* gets the packets, sound included; may be NULL */
    Hardware *hardware;     /* to decode on; may be NULL */
    __attribute__((format(printf, 1, 2))) void (*note)(const char *format, ...); /* may be NULL */
} SourceSettings;

#endif
