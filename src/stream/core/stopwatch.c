#include "stream/core/stopwatch.h"

#include <math.h>
#include <time.h>

/* Reading the CPU's clock is a system call, and a dozen of them cost a fifth of a small frame. In
 * less than this many seconds a thread has hardly waited, so the wall clock will do. */
static const double BRIEF = 1e-4;

void sdr_stopwatch_start(Stopwatch *watch)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double wall = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    if (wall - watch->wall < BRIEF && pthread_equal(watch->thread, pthread_self()))
        watch->cpu += wall - watch->wall;
    else
        watch->cpu = sdr_thread_seconds() + sdr_pool_seconds(watch->pool);
    watch->thread = pthread_self();
    watch->wall = wall;
}

void sdr_lap(Stopwatch *watch, Step step)
{
    const double before = watch->cpu;
    sdr_stopwatch_start(watch);
    watch->seconds[step] += fmax(watch->cpu - before, 0);
}
