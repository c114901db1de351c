/* Keeps the model up to date, a frame at a time. */
#ifndef SUNDER_STREAM_TRACKER_H
#define SUNDER_STREAM_TRACKER_H

#include "stream/model/fit.h"

enum { MATURE_LESSONS = 1000 };

typedef struct Tracker {
    double covariance[SUNDER_MAX_RANK][SUNDER_MAX_RANK]; /* of the directions' recent weights */
    int lessons;                                         /* up to MATURE_LESSONS */
    int unbalanced;                                      /* lessons since the last balancing */
    int hurry;                                           /* frames that are all to be lessons */
    Plane previous;
    float absorb_after; /* seconds */
    bool noise_only;    /* leave the mean and the directions to the window */
} Tracker;

void sdr_tracker_init(Tracker *tracker, const Scene *scene, Arena *arena);

/* Starts afresh, with the scene's frame as the background. */
void sdr_tracker_reset(Tracker *tracker, Scene *scene);

/* Starts one cell afresh from the scene's frame, apart from its directions. */
void sdr_reset_cell(const Scene *scene, int x, int y);

/* Replaces a direction with a smooth pattern, from which it can turn to whatever varies. */
void sdr_seed_direction(Tracker *tracker, Scene *scene, int k);

/* Gives a direction that was just replaced this mean square weight and no history. */
void sdr_tracker_adopt(Tracker *tracker, const Scene *scene, int k, double variance);

/* Whether a lesson is due after `seconds` without one. */
bool sdr_tracker_due(const Tracker *tracker, float seconds);

/* Makes the frame the background in the cells that are to be absorbed. */
void sdr_tracker_absorb(const Scene *scene);

/* Learns from the frame, which `fit` has sampled; `seconds` have passed since the last lesson. */
void sdr_tracker_learn(Tracker *tracker, Scene *scene, const Fit *fit, float seconds);

/* The direction that explains least. */
int sdr_tracker_weakest(const Tracker *tracker, const Scene *scene);

/* The number of directions that explain more than noise. */
int sdr_tracker_rank(const Tracker *tracker, const Scene *scene);

#endif
