#include "stream/survey.h"

#include <math.h>

#include "stream/training.h"

/* Seconds that the window first spans, where the recording's length is not known. */
static const double SHORTEST_SPAN = 2.5;
/* Seconds between a column and the frame that tells its motion. */
static const double PAIR_GAP = 0.03;
enum { UNKNOWN_MOTION = 32 };        /* of a column without that frame: as if much had moved */
static const double ROUNDING = 1e-6; /* seconds */

/* The view is lost where it has moved by this share of its width, or zoomed by this share. */
static const float MOVED_AWAY = 0.1f;
static const float ZOOMED = 0.02f;
enum { MOST_LOST = 2 };
/* The first frame may be mostly hidden. It shows the view if a frame at least this many seconds
 * later differs in no more than this share. */
static const double CONFIRMING_GAP = 0.2;
static const float CONFIRMING_CHANGE = 0.1f;

void sdr_survey_open(Survey *survey, Separator *s, double start, double end, bool may_end)
{
    const double span = may_end ? SHORTEST_SPAN : fmax(end - start, ROUNDING);
    *survey = (Survey){.state = SURVEY_OPEN,
                       .start = start,
                       .end = end,
                       .interval = span / s->window.size,
                       .next = start,
                       .paired = INFINITY,
                       .confirmed = s->started,
                       .first = !s->started,
                       .warp = s->camera.warp};
    s->window.count = 0;
}

void sdr_survey_request(const Survey *survey, const Separator *s, double *earliest, double *latest)
{
    const bool exact = isfinite(survey->paired) || (survey->first && !s->window.count);
    *earliest = fmin(survey->next, survey->paired);
    *latest = *earliest + (exact ? 0 : survey->interval);
}

bool sdr_survey_wants(const Survey *survey, double time)
{
    return survey->state == SURVEY_OPEN && time + ROUNDING >= fmin(survey->next, survey->paired);
}

static bool has_moved_away(const Grid *grid, const Warp *warp)
{
    return sdr_warp_distance(grid, warp, NULL) > MOVED_AWAY * (float)grid->width ||
           fabsf(warp->linear[0][0] + warp->linear[1][1]) > 2 * ZOOMED;
}

/* The future counts as a past of the same age. */
static void add_column(Survey *survey, Separator *s, const Frame *frame, double time)
{
    if (s->window.count == s->window.size) {
        sdr_window_thin(&s->window);
        survey->interval *= 2;
    }
    Column *column = sdr_window_add(&s->window, frame, s->clock - (time - survey->start));
    if (column->frame.luma.data)
        sdr_plane_copy(&column->frame.luma, &frame->luma);
    sdr_plane_fill(&column->motion, UNKNOWN_MOTION);
    survey->paired = time + fmin(PAIR_GAP, survey->interval);
}

/* Until the view is confirmed, a foreign frame is kept: the first may be the one that is hidden. */
void sdr_survey_add(Survey *survey, Separator *s, const Frame *frame, double time)
{
    Window *window = &s->window;
    if (!s->started)
        sdr_separator_reset(s, frame);
    const Alignment alignment = sdr_separator_align(s, frame);
    const bool foreign = sdr_is_foreign(&s->outliers, &alignment);
    const bool moved = !foreign && has_moved_away(&s->grid, &alignment.warp);
    const bool lost = moved || (foreign && survey->confirmed);
    if (!foreign && !moved) {
        s->camera.warp = alignment.warp;
        survey->confirmed |=
            alignment.changed < CONFIRMING_CHANGE && time - survey->start > CONFIRMING_GAP;
        if (warp_moves(&alignment.warp)) {
            sdr_warp_frame(&s->grid, &s->now.aligned, frame, &alignment.warp,
                           s->now.background.cells);
            frame = &s->now.aligned;
        }
    }

    /* Footage whose rate was raised repeats frames, in which everything seems still. */
    survey->repeated = isfinite(survey->paired) && !lost &&
                       !sdr_measure_stillness(window, &s->grid, frame, &s->scratch.planes[0]) &&
                       !survey->repeated && time + PAIR_GAP < survey->next;
    survey->paired = survey->repeated ? time + PAIR_GAP : INFINITY;
    const bool over = time + ROUNDING >= survey->end && 2 * window->count >= window->size;
    if (time + ROUNDING >= survey->next && !over) {
        survey->lost = lost ? survey->lost + 1 : 0;
        if (!lost)
            add_column(survey, s, frame, time);
        survey->next =
            survey->start +
            survey->interval * (floor((time + ROUNDING - survey->start) / survey->interval) + 1);
    }
    const bool spanned = survey->next + ROUNDING >= survey->end &&
                         (2 * window->count >= window->size || survey->lost);
    if (over || (spanned && !isfinite(survey->paired)) || (moved && survey->lost > MOST_LOST))
        survey->state = SURVEY_FULL;
    sdr_lap(&s->watch, STEP_WINDOW);
}

void sdr_survey_finish(Survey *survey, Separator *s)
{
    enum { FEWEST_COLUMNS = 3 }; /* for a majority */
    survey->state = SURVEY_NONE;
    s->camera.warp = (Warp){0};
    if (s->window.count < FEWEST_COLUMNS) {
        s->window.count = 0;
        s->started = !survey->first;
    } else if (survey->first) {
        sdr_train_first(s, survey->lost > MOST_LOST);
    } else {
        sdr_train_further(s);
    }
    s->camera.warp = survey->warp;
}
