/* The best picture of something that moves: where it is large, whole and central, and from as near
 * as leaves some room around it. */
#ifndef SUNDER_CLI_PAGES_REPORT_PORTRAIT_H
#define SUNDER_CLI_PAGES_REPORT_PORTRAIT_H

#include "album.h"

/* One sight of it. */
typedef struct Pose {
    const AVFrame *frame;
    double time;
    SunderBox box;
    double area;  /* pixels */
    bool covered; /* by something else, at least in part */
} Pose;

/* Starts as zeros, which is blank. */
typedef struct Portrait {
    AVFrame *frame; /* only its view */
    double time, score;
    SunderBox box, view; /* in the whole picture */
} Portrait;

/* Keeps the pose if it is clearly the best so far. False without memory. */
bool portrait_consider(Portrait *portrait, const Pose *pose);

/* Leaves the portrait blank. `object` is 0 for a motion. Free the photo in either case. */
bool portrait_develop(Portrait *portrait, int64_t object, Photo *photo);

void portrait_free(Portrait *portrait);

#endif
