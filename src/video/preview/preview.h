/* The window with the input, background, foreground and mask. Main thread only. */
#ifndef SUNDER_VIDEO_PREVIEW_PREVIEW_H
#define SUNDER_VIDEO_PREVIEW_PREVIEW_H

#include "video/error.h"
#include "video/frame.h"
#include "video/layers.h"

typedef struct Preview Preview;

typedef struct PreviewStatus {
    char time[32];
    double rate; /* frames a second */
    int rank;
    double sensitivity;
    bool paused;
    char notice[64];
} PreviewStatus;

/* The keys that the window cannot act on by itself. */
typedef enum PreviewAction {
    PREVIEW_NOTHING,
    PREVIEW_QUIT,
    PREVIEW_PAUSE,
    PREVIEW_STEP,
    PREVIEW_MORE_SENSITIVE,
    PREVIEW_LESS_SENSITIVE,
    PREVIEW_RELEARN,
    PREVIEW_SNAPSHOT,
} PreviewAction;

/* Fails without a display. The window appears with the first video. */
bool preview_open(Preview **preview, Error *error);
void preview_close(Preview **preview);

bool preview_begin(Preview *preview, const char *name, const VideoFormat *format, Error *error);

/* `layers` is indexed by Layer; NULL keeps the pictures. `annotated` is the input with its objects.
 */
void preview_draw(Preview *preview, AVFrame *const *layers, const AVFrame *annotated,
                  const PreviewStatus *status);

/* Handles the window's events for at most `seconds`, up to the first action. */
PreviewAction preview_wait(Preview *preview, double seconds);

/* Writes what the window shows as an image. */
bool preview_save(Preview *preview, const char *path, Error *error);

#endif
