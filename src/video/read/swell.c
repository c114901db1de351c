#include "swell.h"

#include <libavutil/common.h>
#include <math.h>

/* A group is unusual beyond this many mean deviations, and this share of the mean: noise alone
 * moves the bytes of a group by some 6%. */
#define DEVIATIONS 5.0
#define LEAST_SHARE 0.25
#define LEAST_BYTES 64.0 /* where packets are bare headers, a share of them is nothing */

enum {
    FEWEST_SAMPLES = 3, /* before which it takes twice the mean */
    MEMORY = 16,        /* stretches */
};

/* Without its largest packet: a clock ticks in one frame, and motion lasts. */
static double weigh_group(const Stretch *stretch, int group)
{
    double sum = 0, largest = 0;
    for (int i = 1; i <= SWELL_GROUP; i++) {
        const double size = stretch->held[group * SWELL_GROUP + i].packet->size;
        sum += size;
        largest = fmax(largest, size);
    }
    return sum - largest;
}

/* At a constant rate, an encoder starves some groups and gives them what is left over. So the share
 * is of the average group at least. */
static double tolerance(const Swell *swell, int group)
{
    const double share = swell->usual[group].samples < FEWEST_SAMPLES ? 1 : LEAST_SHARE;
    return LEAST_BYTES + fmax(share * fmax(swell->usual[group].mean, swell->average),
                              DEVIATIONS * swell->usual[group].deviation);
}

void swell_weigh(Weights *weights, const Stretch *stretch, int end)
{
    weights->count = (end - 1) / SWELL_GROUP;
    for (int group = 0; group < weights->count; group++)
        weights->bytes[group] = weigh_group(stretch, group);
}

/* Each step is bounded, so that a thing that passed unseen does not become the usual. */
void swell_learn(Swell *swell, const Weights *weights)
{
    double sum = 0;
    for (int group = 0; group < weights->count; group++) {
        double *mean = &swell->usual[group].mean, *deviation = &swell->usual[group].deviation;
        int *samples = &swell->usual[group].samples;
        if (!*samples)
            *mean = weights->bytes[group];
        const double step = fmin(weights->bytes[group] - *mean, tolerance(swell, group));
        *samples = FFMIN(*samples + 1, MEMORY);
        *mean += step / *samples;
        *deviation += (fabs(step) - *deviation) / *samples;
        sum += *mean;
    }
    if (weights->count)
        swell->average = sum / weights->count;
}

bool swell_shows(const Swell *swell, const Stretch *stretch, int index)
{
    const int group = index / SWELL_GROUP - 1;
    return group >= 0 && index % SWELL_GROUP == 0 && swell->usual[group].samples &&
           weigh_group(stretch, group) > swell->usual[group].mean + tolerance(swell, group);
}
