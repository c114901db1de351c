/* Where the CPU time goes. */
#ifndef SUNDER_STREAM_CORE_STOPWATCH_H
#define SUNDER_STREAM_CORE_STOPWATCH_H

#include <pthread.h>

#include "base/pool.h"

typedef enum Step {
    STEP_INPUT,
    STEP_ALIGN,
    STEP_FIT,
    STEP_COMPARE,
    STEP_SHADOWS,
    STEP_MASK,
    STEP_BLOBS,
    STEP_LEARN,
    STEP_WINDOW,
    STEP_TRACKS,
    STEP_RENDER,
    STEPS
} Step;

typedef struct Stopwatch {
    const Pool *pool;
    pthread_t thread; /* whose clock was read last */
    double cpu, wall; /* at that time, in seconds */
    double seconds[STEPS];
} Stopwatch;

/* Called on entering the library: time that the caller spent is not ours. */
void sdr_stopwatch_start(Stopwatch *watch);

/* Books the time since the start or the last lap. */
void sdr_lap(Stopwatch *watch, Step step);

#endif
