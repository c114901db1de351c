/* --stats: where the time went, the delay of live frames, and memory. */
#ifndef SUNDER_CLI_OUTPUTS_STATS_H
#define SUNDER_CLI_OUTPUTS_STATS_H

#include "sunder/sunder.h"

enum { STATS_MAX_STEPS = 32, STATS_DELAY_BINS = 512 };

/* Starts as zeros, but for `started`. */
typedef struct Stats {
    double started; /* clock_now() */
    int64_t frames, dropped;
    struct {
        char name[32];
        double seconds;
    } steps[STATS_MAX_STEPS];
    int step_count;
    int64_t delays[STATS_DELAY_BINS], delay_count; /* a histogram, so months take no more room */
    double max_delay;
} Stats;

void stats_add_stream(Stats *stats, const Sunder *sunder);
void stats_add_delay(Stats *stats, double seconds);

/* A delay that this share of the frames did not exceed, at most 3% too high. */
double stats_delay(const Stats *stats, double share);

void stats_print(const Stats *stats);

#endif
