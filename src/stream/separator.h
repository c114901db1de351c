/* Holds the stages and runs them on a frame. The mode_*.c files decide when. */
#ifndef SUNDER_STREAM_SEPARATOR_H
#define SUNDER_STREAM_SEPARATOR_H

#include "stream/camera/follow.h"
#include "stream/image/blobs.h"
#include "stream/model/local_light.h"
#include "stream/camera/outliers.h"
#include "stream/mask/shadows.h"
#include "stream/core/stopwatch.h"
#include "stream/model/update.h"
#include "stream/model/window.h"

/* A frame on its way to a result. */
typedef struct Arrival {
    Frame frame;
    double time;
    float seconds;   /* since the frame before */
    Verdict verdict; /* set by the separator */
    int place;       /* in the window, or -1 */
} Arrival;

typedef struct Separator {
    Scene scene;
    Fit *fit;
    Glow glow;
    Tracker tracker;
    Aligner *aligner;
    Anchor anchor;
    Outliers outliers;
    Shadows shadows;
    Blobs blobs;
    Window window;
    Events events;
    Stopwatch watch;

    SunderMode mode;
    float sensitivity;
    bool frozen;
    bool started; /* there is a model */

    Warp warp;     /* from the model to the latest frame */
    Frame aligned; /* that frame on the model's grid, if it had to move */

    /* Seconds since these last happened, and for which the mask has covered nearly everything. */
    float since_lesson, since_column, since_refresh, swamped;
    float lit;   /* share of the latest frame that was patches of light */
    int relight; /* columns to go until the window is solved; negative while it rests */
} Separator;

/* The scene's size, kernels, pool and stages are already set. A failed allocation shows in the
 * arena. */
SunderStatus sdr_separator_init(Separator *separator, Arena *arena, const SunderSettings *settings);

/* Starts afresh with this frame as the background. */
void sdr_separator_reset(Separator *separator, const Frame *frame);

/* Makes a model that was put into the scene's fields the current one. */
void sdr_separator_resume(Separator *separator);

/* Resets in mid-stream, where the window and the events have to know too. */
void sdr_separator_start_over(Separator *separator, const Arrival *arrival);

/* Takes the latest background as what frames are compared with. */
void sdr_separator_refresh(Separator *separator);

/* Compares the frame with the background, without moving either. */
Sighting sdr_separator_sight(Separator *separator, const Frame *frame);

/* Whether the frame belongs. Reports outliers and new views as events. */
Verdict sdr_separator_judge(Separator *separator, const Sighting *sighting, const Arrival *arrival);

/* Gives a frame that does not belong an empty mask. */
void sdr_separator_skip(Separator *separator, const Arrival *arrival);

/* Fits the scene's frame, on the model's grid, then finds its mask, and learns if `learn` is set.
 * The fit is skipped if `light` is given. */
void sdr_separator_separate(Separator *separator, const Light *light, float seconds, bool learn);

/* The online and hybrid modes: all the work for one frame. */
void sdr_track(Separator *separator, Arrival *arrival);

/* The window mode: solves the window for a batch of frames, and then finds the mask of each. */
void sdr_solve_batch(Separator *separator, Arrival *arrivals, int count);
void sdr_separate_solved(Separator *separator, const Arrival *arrival);

#endif
