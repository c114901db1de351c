/* Holds the stages and runs them on a frame. answer.c and training.c decide when. */
#ifndef SUNDER_STREAM_SEPARATOR_H
#define SUNDER_STREAM_SEPARATOR_H

#include "stream/camera/follow.h"
#include "stream/camera/outliers.h"
#include "stream/camera/views.h"
#include "stream/core/stopwatch.h"
#include "stream/mask/origins.h"
#include "stream/model/consensus.h"
#include "stream/model/subspace.h"
#include "stream/model/update.h"
#include "stream/objects/events.h"
#include "stream/routine.h"

/* A frame on its way to a result. */
typedef struct Input {
    Frame frame;
    double time;
    float seconds;  /* since the frame before */
    FrameKind kind; /* set by the separator */
} Input;

/* See window_schedule.h. */
typedef struct WindowTimers {
    float since_column, since_correction; /* seconds */
    int relight; /* columns to go until a solve for new light; negative while that rests */
} WindowTimers;

typedef struct Separator {
    /* Settings. */
    Grid grid;
    Stages stages;
    SunderMode mode;
    float sensitivity, absorb_after;
    bool frozen;

    /* What lasts. */
    bool started; /* there is a model */
    double clock; /* seconds of footage so far */
    Model model;
    Updater updater;
    Window window;
    Subspace subspace;
    WindowTimers timers;
    Camera camera;
    Aligner *aligner;
    Outliers outliers;
    Views views;
    float slewed;   /* widths of the picture, by the quick turn that is under way */
    bool relocated; /* the model was replaced, so the things that were followed are gone */
    bool recalled;  /* by one that was learned earlier */
    Origins origins;
    MotionEvents motion;
    float since_refresh, since_relit, since_slew; /* seconds */
    float swamped; /* seconds for which the mask has covered nearly everything */

    Reference reference;
    Products now;
    Fit *fit;
    Scratch scratch;
    Consensus consensus;
    Plane rival; /* of the column that is being learned */

    EventQueue events;
    Stopwatch watch;
} Separator;

/* How to treat a frame. */
typedef struct Treatment {
    float seconds; /* since the frame before */
    float visible; /* share of the background that it shows */
    bool learn;
    bool routine; /* see routine.h */

    /* For a survey's column, which comes out of turn. The planes may be NULL. */
    bool surveyed;
    const Plane *rival;  /* where it may overrule the background */
    const Plane *hidden; /* things: not to be learned, whatever the mask says */
} Treatment;

/* The grid is open and the stages are set. A failed allocation shows in the arena. */
SunderStatus sdr_separator_init(Separator *s, Arena *arena, const SunderSettings *settings);

/* Runs the stages on a frame that lies on the model's grid, and leaves their work in s->now. */
void sdr_separate(Separator *s, const Frame *frame, Treatment how);

/* The first of the stages, up to a mask that has no shadows taken out and no blob tested. */
void sdr_first_mask(Products *now, Separator *s, const Frame *frame, const Warp *warp,
                    float visible);

/* Gives a frame that does not belong an empty mask. */
void sdr_separator_skip(Separator *s, const Frame *frame);

/* Compares the frame with the background, without moving either. */
Alignment sdr_separator_align(Separator *s, const Frame *frame);

/* Takes the latest background as what frames are aligned with. */
void sdr_separator_refresh(Separator *s);

/* What the column is to hide: the latest frame's foreground, but not its shadows, which may be a
 * cloud's. */
void sdr_separator_hide(const Separator *s, Plane *hidden);

/* Solves the window, to be seen from a column that holds the latest frame. */
Solved sdr_separator_solve(Separator *s, const Column *column);

/* Starts afresh with this frame as the background. */
void sdr_separator_reset(Separator *s, const Frame *frame);

/* Goes on from a model that was put into s->model. */
void sdr_separator_resume(Separator *s);

#endif
