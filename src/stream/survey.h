/* The survey: fills the window with frames from a stretch of a recording before that stretch is
 * separated. The caller either fetches the frames that are asked for, or shows all in order. */
#ifndef SUNDER_STREAM_SURVEY_H
#define SUNDER_STREAM_SURVEY_H

#include "stream/separator.h"

typedef struct Survey {
    enum { SURVEY_NONE, SURVEY_OPEN, SURVEY_FULL } state;
    double start, end; /* of the stretch; slow footage goes on until the window is half full */
    double interval;   /* between columns; doubles whenever the window fills */
    double next;       /* the earliest time for the next column */
    double paired;     /* the same for the frame that tells the last one's motion; else INFINITY */
    int lost;          /* columns in a row that were not of this view */
    bool repeated;     /* that frame was the same again, so the next is asked for */
    bool confirmed;    /* two columns have shown the same view */
    bool first;        /* there is no model yet */
    Warp warp;         /* the camera's, to go back to */
} Survey;

/* If the recording `may_end` sooner, the columns start closer, so that it still fills the window.
 */
void sdr_survey_open(Survey *survey, Separator *s, double start, double end, bool may_end);

/* The times between which the next frame should lie. */
void sdr_survey_request(const Survey *survey, const Separator *s, double *earliest, double *latest);

/* Whether a frame at this time is to be passed to sdr_survey_add(). */
bool sdr_survey_wants(const Survey *survey, double time);
void sdr_survey_add(Survey *survey, Separator *s, const Frame *frame, double time);

/* Trains the model on the frames so far. */
void sdr_survey_finish(Survey *survey, Separator *s);

#endif
