/* Where the CPU time goes. */
#ifndef SUNDER_STREAM_CORE_STOPWATCH_H
#define SUNDER_STREAM_CORE_STOPWATCH_H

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
    double last;
    double seconds[STEPS];
} Stopwatch;

/* Called on entering the library: time that the caller spent is not ours. */
static inline void stopwatch_start(Stopwatch *watch)
{
    watch->last = sdr_thread_seconds() + sdr_pool_seconds(watch->pool);
}

/* Books the time since the start or the last lap. */
static inline void lap(Stopwatch *watch, Step step)
{
    const double before = watch->last;
    stopwatch_start(watch);
    watch->seconds[step] += watch->last - before;
}

#endif
