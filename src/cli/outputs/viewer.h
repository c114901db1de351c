/* --preview: plays frames in the window at their own speed, and acts on its keys. Main thread only.
 */
#ifndef SUNDER_CLI_OUTPUTS_VIEWER_H
#define SUNDER_CLI_OUTPUTS_VIEWER_H

#include "annotation.h"
#include "slot.h"
#include "video/preview/preview.h"
#include "video/read/source.h"

/* What the preview's keys ask of the separator's thread. */
typedef struct Controls {
    _Atomic double sensitivity;
    atomic_bool relearn;
} Controls;

/* Starts as zeros. Without a preview, every call does nothing. */
typedef struct Viewer {
    Preview *preview;
    Controls *controls;
    PreviewStatus status;
    Annotation *annotation;
    FramePool pictures;
    AVFrame *annotated;
    bool paced;    /* a recording waits for the window, a camera does not */
    int steps;     /* frames to show at once, even if paused */
    double origin; /* clock_now() at which time 0 is due */
    double last_shown;
    double count_started; /* of the frames behind status.rate */
    int count;
} Viewer;

bool viewer_open(Viewer *viewer, Controls *controls, Error *error);
void viewer_close(Viewer *viewer);

bool viewer_begin(Viewer *viewer, const Source *source, const Borders *borders, Error *error);

/* Returns once the frame is on the screen, or a stop is requested. */
void viewer_show(Viewer *viewer, const Slot *slot);

/* Keeps the window responsive while no frame comes. */
void viewer_idle(Viewer *viewer);

/* Puts a notice in the status line; "" takes it down. */
void viewer_notice(Viewer *viewer, const char *text);

#endif
