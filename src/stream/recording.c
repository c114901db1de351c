/* The public interface to what lies ahead in a recording: its opening, and surveys of it. */
#include <math.h>

#include "stream/stream.h"

/* Seconds of a recording that sunder_look_ahead() takes, and that one survey covers. Slow footage
 * also has at least so many frames between surveys, which bounds their cost. */
static const double OPENING_SPAN = 10;
static const double STRETCH = 240;
enum { STRETCH_FRAMES = 1000 };

SunderStatus sunder_look_ahead(Sunder *sunder, const SunderPicture *picture, double time)
{
    Separator *s = &sunder->separator;
    Survey *survey = &sunder->survey;
    if (!valid_picture(picture) || !isfinite(time))
        return SUNDER_ERR_ARGUMENT;
    if (!sunder->opening) {
        sdr_replay_close(&sunder->replay); /* it would lack this frame */
        return SUNDER_OK;
    }
    if (survey->state == SURVEY_NONE)
        sdr_survey_open(survey, s, time, time + OPENING_SPAN, true);
    Frame *frame = &sunder->input.frame;
    const bool wanted = sdr_survey_wants(survey, time);
    sdr_stopwatch_start(&s->watch);
    if (wanted || sunder->replay.bytes)
        take_picture(sunder, picture);
    if (sunder->replay.bytes)
        sdr_replay_keep(&sunder->replay, frame, time, OPENING_SPAN);
    if (wanted)
        sdr_survey_add(survey, s, frame, time);
    sdr_lap(&s->watch, STEP_INPUT);
    sunder->opening = survey->state == SURVEY_OPEN;
    return sunder->opening ? SUNDER_AGAIN : SUNDER_OK;
}

SunderStatus sunder_keep_opening(Sunder *sunder, size_t bytes)
{
    if (sunder->survey.state != SURVEY_NONE)
        return SUNDER_ERR_ARGUMENT;
    return !sunder->opening || sdr_replay_open(&sunder->replay, bytes) ? SUNDER_OK
                                                                       : SUNDER_ERR_MEMORY;
}

SunderStatus sunder_survey(Sunder *sunder, double start, double end)
{
    if (!isfinite(start) || !(end > start) || sunder->due || sunder->survey.state != SURVEY_NONE)
        return SUNDER_ERR_ARGUMENT;
    /* A model that was loaded, or has learned already, serves the first stretch. */
    const double first = sunder->separator.started ? start + STRETCH : start;
    sunder->recording = (Recording){end, sunder->looks_ahead ? first : INFINITY, sunder->frames};
    sunder->opening = false;
    return SUNDER_OK;
}

/* A short rest of the recording joins the stretch before it. */
static void open_stretch(Sunder *sunder)
{
    Recording *recording = &sunder->recording;
    const double start = sunder->separator.started ? sunder->last_time : recording->next_time;
    const bool last = recording->end - start < 1.5 * STRETCH;
    const double end = last ? recording->end : start + STRETCH;
    sdr_survey_open(&sunder->survey, &sunder->separator, start, end, !isfinite(recording->end));
    recording->next_time = last ? INFINITY : end;
    recording->next_frame = sunder->frames + STRETCH_FRAMES;
}

SunderStatus sunder_next_sample(Sunder *sunder, double *earliest, double *latest)
{
    const Separator *s = &sunder->separator;
    const Recording *recording = &sunder->recording;
    if (sunder->due)
        return SUNDER_ERR_ARGUMENT;
    const bool reached = s->started ? sunder->timed && sunder->last_time >= recording->next_time &&
                                          sunder->frames >= recording->next_frame
                                    : isfinite(recording->next_time) && !sunder->timed;
    if (sunder->survey.state == SURVEY_NONE && reached && !(s->frozen && s->started))
        open_stretch(sunder);
    if (sunder->survey.state != SURVEY_OPEN)
        return SUNDER_AGAIN;
    sdr_survey_request(&sunder->survey, s, earliest, latest);
    return SUNDER_OK;
}

SunderStatus sunder_add_sample(Sunder *sunder, const SunderPicture *picture, double time)
{
    Survey *survey = &sunder->survey;
    if (survey->state != SURVEY_OPEN || (picture && (!valid_picture(picture) || !isfinite(time))))
        return SUNDER_ERR_ARGUMENT;
    if (!picture) {
        survey->state = SURVEY_FULL;
        return SUNDER_OK;
    }
    sdr_stopwatch_start(&sunder->separator.watch);
    take_picture(sunder, picture);
    sunder->shown = NULL;
    /* One that is early counts as the one asked for, so that every survey comes to an end. */
    sdr_survey_add(survey, &sunder->separator, &sunder->input.frame,
                   fmax(time, fmin(survey->next, survey->paired)));
    return SUNDER_OK;
}
