/* Writes a stretch of a packet history to a file, with its sound, while that history still grows.
 */
#ifndef SUNDER_VIDEO_WRITE_EXCERPT_H
#define SUNDER_VIDEO_WRITE_EXCERPT_H

#include "sink_settings.h"
#include "video/error.h"
#include "video/packet_history.h"

typedef struct Excerpt Excerpt;

/* What these point to must outlive the excerpt. */
typedef struct ExcerptSettings {
    PacketHistory *history;
    const VideoFormat *format; /* of the history's source */
    SinkSettings sink;
    bool copy; /* from the key frame before, without encoding, if the file can hold the codec */
} ExcerptSettings;

typedef enum ExcerptStatus {
    EXCERPT_WAITING, /* for more packets, or a later `until` */
    EXCERPT_COMPLETE,
    EXCERPT_FAILED, /* close it to save what it holds */
} ExcerptStatus;

typedef struct ExcerptProgress {
    int64_t frames;
    double start, position; /* the times from and up to which it is written */
    bool has_hole;          /* the history had lost some of it */
    bool encoded;
} ExcerptProgress;

/* The file is made with its first frame. NULL without memory. */
Excerpt *excerpt_new(const char *path, double from, const ExcerptSettings *settings);

/* Writes what the history has up to `until`, which never decreases. `final` makes that the end. */
ExcerptStatus excerpt_write(Excerpt *excerpt, double until, bool final, Error *error);

const ExcerptProgress *excerpt_progress(const Excerpt *excerpt);

/* Finishes the file, and sets *excerpt to NULL. */
bool excerpt_close(Excerpt **excerpt, Error *error);

#endif
