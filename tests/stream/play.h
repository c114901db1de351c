/* Runs the separator over scripted footage and scores what comes out. */
#ifndef SUNDER_TESTS_PLAY_H
#define SUNDER_TESTS_PLAY_H

#include "footage.h"

enum { KEPT_EVENTS = 16 };

/* Fills in a shot that has only its time. */
typedef void Script(Shot *shot);

/* Zeros give 160x120 at 15 frames a second, as from a camera, with the default settings. */
typedef struct Play {
    Script *script;
    double start, end; /* seconds of footage */
    double scored;     /* from this time on */
    double fps;
    int width, height;
    bool survey, look_ahead, sharpen;
    size_t kept_bytes; /* for sunder_keep_opening() */
    const SunderSettings *settings;
    Sunder *sunder; /* a stream to go on with, instead of a new one */
} Play;

typedef struct Score {
    double f, recall;
    double false_share; /* of all pixels */
    double error;       /* of the background's luma: root mean square, in levels */
    double flicker;     /* root mean square of the change in that error from frame to frame */
    uint64_t digest;    /* of every mask and background */
    int frames, replayed, samples;
    int counts[SUNDER_EVENT_OUTLIER_FRAME + 1];
    SunderEvent events[SUNDER_EVENT_OUTLIER_FRAME + 1][KEPT_EVENTS]; /* the first of each type */
} Score;

SunderSettings default_settings(void);
Sunder *open_stream(const SunderSettings *settings, int width, int height);
Score play(Play play);

/* From the second `from`, the figure enters on the left and walks to and fro. */
void walk(Shot *shot, double from);

#endif
