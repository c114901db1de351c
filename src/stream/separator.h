/* Holds the stages and runs them on a frame. The mode_*.c files decide when. */
#ifndef SUNDER_STREAM_SEPARATOR_H
#define SUNDER_STREAM_SEPARATOR_H

#include "stream/camera/follow.h"
#include "stream/camera/outliers.h"
#include "stream/core/stopwatch.h"
#include "stream/mask/mask.h"
#include "stream/model/update.h"
#include "stream/model/window.h"
#include "stream/objects/events.h"

/* A frame on its way to a result. */
typedef struct Input {
    Frame frame;
    double time;
    float seconds;  /* since the frame before */
    FrameKind kind; /* set by the separator */
    int place;      /* in the window, or -1 */
} Input;

/* What belongs to the latest frame. All of it lies on the model's grid. */
typedef struct Products {
    Fitted fitted;
    Frame aligned; /* the frame, if it had to move */
    LocalLight local_light;
    Background background;
    Evidence evidence;
    Plane shadows;
    Mask mask;
    Ghosts ghosts;
    Plane hidden; /* not to be learned; the next frame's fit also discounts it */
} Products;

typedef struct Separator {
    /* Settings. */
    Grid grid;
    Stages stages;
    SunderMode mode;
    float sensitivity;
    bool frozen;

    /* What lasts. */
    bool started; /* there is a model */
    Model model;
    Updater updater;
    Window window;
    Camera camera;
    Aligner *aligner;
    Outliers outliers;
    MotionEvents motion;
    float since_column, since_refresh, since_relit; /* seconds */
    float swamped; /* seconds for which the mask has covered nearly everything */
    int relight;   /* columns to go until the window is solved; negative while it rests */

    Products now;
    Fit *fit;
    Scratch scratch;

    EventQueue events;
    Stopwatch watch;
} Separator;

/* How to treat a frame. */
typedef struct Treatment {
    const Coefficients *light; /* if they are known; NULL fits them */
    float seconds;             /* since the frame before */
    bool learn;
    bool training; /* it comes from the look-ahead */
} Treatment;

/* The grid is open and the stages are set. A failed allocation shows in the arena. */
SunderStatus sdr_separator_init(Separator *s, Arena *arena, const SunderSettings *settings);

/* Runs the stages on a frame that lies on the model's grid, and leaves their work in s->now. */
void sdr_separate(Separator *s, const Frame *frame, Treatment how);

/* Gives a frame that does not belong an empty mask. */
void sdr_separator_skip(Separator *s, const Frame *frame);

/* Compares the frame with the background, without moving either. */
Alignment sdr_separator_align(Separator *s, const Frame *frame);

/* Takes the latest background as what frames are aligned with. */
void sdr_separator_refresh(Separator *s);

/* Whether the frame belongs. Reports outliers and new views as events. */
FrameKind sdr_separator_classify(Separator *s, const Alignment *alignment, const Input *input);

/* Starts afresh with this frame as the background. */
void sdr_separator_reset(Separator *s, const Frame *frame);

/* Resets in mid-stream, where the window and the events have to know too. */
void sdr_separator_start_over(Separator *s, const Frame *frame);

/* Goes on from a model that was put into s->model. */
void sdr_separator_resume(Separator *s);

#endif
