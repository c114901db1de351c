/* Decoding on a GPU or a video engine. Whatever stands in its way leads to software, and to one
 * message for all the inputs that share a Hardware. */
#ifndef SUNDER_VIDEO_READ_HARDWARE_H
#define SUNDER_VIDEO_READ_HARDWARE_H

#include <libavcodec/avcodec.h>

#include "video/error.h"

/* Starts as zeros, but for the first two. One thread at a time uses it. */
typedef struct Hardware {
    const char *wanted; /* auto, off, one of FFmpeg's kinds of device, or KIND:DEVICE */
    __attribute__((format(printf, 1, 2))) void (*note)(const char *format, ...);

    AVBufferRef *device;
    uint64_t failed; /* a bit for each kind that could not be opened */
    bool said;
} Hardware;

/* Whether this can be `wanted`. */
bool hardware_check(const char *wanted, Error *error);

/* Before avcodec_open2(): gives the codec a device, if there is one. `hardware` may be NULL. */
void hardware_attach(Hardware *hardware, AVCodecContext *codec);

/* Brings a frame of that codec into main memory. Returns 0 or an AVERROR. */
int hardware_fetch(Hardware *hardware, const AVCodecContext *codec, AVFrame *frame);

void hardware_free(Hardware *hardware);

#endif
