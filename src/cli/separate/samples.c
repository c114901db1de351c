#include "samples.h"

#include <math.h>

#include "cli/outputs/slot.h"

static SunderStatus supply_one(Samples *samples, Sunder *sunder, double earliest, double latest)
{
    if (!samples->sampler && !samples->exhausted)
        samples->sampler =
            sampler_open(samples->input, samples->settings, samples->format, earliest);
    AVFrame *frame = av_frame_alloc();
    if (!frame)
        return SUNDER_ERR_MEMORY;
    double time = earliest;
    samples->exhausted =
        !samples->sampler || !sampler_read(samples->sampler, earliest, latest, frame, &time);
    const SunderPicture picture = picture_of(frame);
    const SunderStatus status =
        sunder_add_sample(sunder, samples->exhausted ? NULL : &picture, time);
    av_frame_free(&frame);
    if (samples->exhausted)
        samples_close(samples);
    return status;
}

SunderStatus samples_supply(Samples *samples, Sunder *sunder, double time)
{
    if (!samples->input)
        return SUNDER_OK;
    SunderStatus status = SUNDER_OK;
    if (!samples->announced)
        status = sunder_survey(sunder, time, samples->end > time ? samples->end : INFINITY);
    samples->announced = true;
    for (double earliest, latest;
         status >= 0 && sunder_next_sample(sunder, &earliest, &latest) == SUNDER_OK;)
        status = supply_one(samples, sunder, earliest, latest);
    if (samples->sampler) /* the library needs the most memory now, to learn from them */
        sampler_rest(samples->sampler);
    return status;
}

void samples_close(Samples *samples)
{
    sampler_close(&samples->sampler);
}
