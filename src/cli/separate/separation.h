/* The middle stage: frames into the library, and the layers that are wanted out of it. */
#ifndef SUNDER_CLI_SEPARATE_SEPARATION_H
#define SUNDER_CLI_SEPARATE_SEPARATION_H

#include "cli/events/range.h"
#include "cli/events/roster.h"
#include "cli/outputs/report_page.h"
#include "cli/outputs/viewer.h"
#include "model_store.h"
#include "samples.h"
#include "video/queue.h"

typedef struct Separation {
    /* Set by the caller, on zeros. */
    const Arguments *arguments;
    const Paths *paths;
    const VideoFormat *format;
    ModelStore *model;
    Controls *controls;
    unsigned wanted;   /* the layers of every frame */
    bool reporting;    /* a report wants more, now and then */
    Pictures *watched; /* and so may the viewers of the live page; or NULL */
    bool live;         /* events have the wall clock, and the model is saved as it goes */
    bool camera;       /* frames are dropped if this stage falls behind */
    Samples samples;
    Queue *in, *out; /* of Item */
    Queue *spare;    /* of Slot *: takes those of the warm-up back */
    Queue *answers;  /* of bool: for each ITEM_GLANCE, whether it was calm */

    /* To read once its thread has ended. */
    bool failed;
    Error error;

    Queue *held; /* of Slot *: sent, and without a result yet */
    FramePool masks, backgrounds;
    AVFrame *still; /* the latest background */
    ReportSchedule schedule;
    double next_view; /* clock_now() */
    Range range;
    Roster roster;
    double sensitivity, next_save;
    double epoch, motion_epoch; /* by the latest frame, and by the start of the open motion */
} Separation;

/* The most slots that it keeps at once. */
int separation_backlog(const SunderSettings *settings);

/* A thread's function: runs until `in` is closed or something fails, then closes its queues. */
void *separation_run(void *separation);

#endif
