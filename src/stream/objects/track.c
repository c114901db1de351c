#include "stream/objects/track.h"

/* Seconds over which each is averaged. A thing that seems to shrink is mostly being hidden. */
static const float VELOCITY_TIME = 0.4f;
static const float GROWTH_TIME = 0.4f;
static const float SHRINK_TIME = 1.2f;
static const float LOOK_TIME = 1;

/* The doubt about a place: a share of the girth, one of the way gone unseen, and cells. */
static const float GIRTH_DOUBT = 0.25f;
static const float WAY_DOUBT = 0.3f;
static const float LEAST_DOUBT = 1;
/* Without a velocity, it may have gone this many girths and this many picture widths a second. */
static const float FIRST_GIRTHS = 0.5f;
static const float FIRST_SPEED = 0.1f;

static const float SLACK = 0.25f;  /* share of its size by which a blob is off without being cut */
static const float INERTIA = 0.1f; /* fit that it costs to be one doubt from the prediction */

static float rate(const Track *track, float seconds, float time)
{
    return maxf(seconds / (seconds + time), 1 / (float)(track->sightings + 1));
}

void sdr_track_start(Track *track, const Sight *sight, Rect box, int area)
{
    *track = (Track){.at = centre_of(box),
                     .size = size_of(box),
                     .area = (float)area,
                     .sightings = 1,
                     .seen = box,
                     .seen_area = area};
    sdr_learn_appearance(&track->look, sight, box, 1);
}

void sdr_track_predict(Track *track, float seconds)
{
    track->at.x += track->velocity.x * seconds;
    track->at.y += track->velocity.y * seconds;
    track->age += seconds;
    track->unseen += seconds;
    track->shared += seconds;
    track->blob = -1;
    track->seen_area = 0;
}

float sdr_track_doubt(const Track *track, const Sight *sight)
{
    const float doubt = LEAST_DOUBT + GIRTH_DOUBT * girth_of(track);
    if (track->sightings < 2)
        return doubt + FIRST_GIRTHS * girth_of(track) +
               FIRST_SPEED * (float)sight->mask->width * track->unseen;
    return doubt + WAY_DOUBT * length_of(track->velocity.x, track->velocity.y) * track->unseen;
}

static void move_to(Track *track, Point at, float trust)
{
    const float seconds = maxf(track->unseen, 1e-3f);
    const float gain =
        trust * maxf(seconds / (seconds + VELOCITY_TIME), 1 / (float)track->sightings);
    track->velocity.x += gain * (at.x - track->at.x) / seconds;
    track->velocity.y += gain * (at.y - track->at.y) / seconds;
    track->at = at;
    track->sightings += track->sightings < INT16_MAX;
    track->unseen = 0;
}

/* One axis. A blob that is too short lies within the thing, and one that is too long around it. */
static float fit_span(float *size, const Track *track, float predicted, float from, float to,
                      bool loose)
{
    const float seen = to - from;
    *size = mixf(*size, seen,
                 loose ? 1 : rate(track, track->unseen, seen > *size ? GROWTH_TIME : SHRINK_TIME));
    const float play = maxf(fabsf(seen - *size) - SLACK * *size, 0) / 2, middle = (from + to) / 2;
    return clampf(predicted, middle - 2 * play, middle + 2 * play);
}

void sdr_track_measure(Track *track, const Sight *sight)
{
    const Rect seen = track->seen;
    const bool loose = !track->id || seen.left <= 0 || seen.top <= 0 ||
                       seen.right >= (float)sight->mask->width ||
                       seen.bottom >= (float)sight->mask->height;
    const Point at = {fit_span(&track->size.x, track, track->at.x, seen.left, seen.right, loose),
                      fit_span(&track->size.y, track, track->at.y, seen.top, seen.bottom, loose)};
    const float area = (float)track->seen_area;
    track->area = mixf(
        track->area, area,
        loose ? 1 : rate(track, track->unseen, area > track->area ? GROWTH_TIME : SHRINK_TIME));
    sdr_learn_appearance(&track->look, sight, rect_around(at, track->size),
                         loose ? 0.5f : rate(track, sight->seconds, LOOK_TIME));
    move_to(track, at, 1);
    track->shared = 0;
}

typedef struct Search {
    const Track *track;
    const Sight *sight;
    const Plane *taken;
    float doubt;
    Point best;
    float score;
} Search;

static bool try_place(Search *search, Point at)
{
    const Track *track = search->track;
    const float off = distance(at, track->at) / search->doubt;
    const float score = sdr_fit_appearance(&track->look, search->sight, search->taken,
                                           rect_around(at, track->size)) -
                        INERTIA * off * off;
    if (score <= search->score)
        return false;
    search->best = at;
    search->score = score;
    return true;
}

static float within(float at, float size, float from, float to)
{
    const float play = maxf(to - from - size, 0) / 2 + SLACK * size, middle = (from + to) / 2;
    return clampf(at, middle - play, middle + play);
}

float sdr_track_locate(Track *track, Plane *taken, const Sight *sight, Rect blob)
{
    Search search = {track, sight, taken, sdr_track_doubt(track, sight), track->at, -INFINITY};
    float step = search.doubt / 2;
    for (int y = -1; y <= 1; y++)
        for (int x = -2; x <= 2; x++)
            try_place(&search,
                      (Point){track->at.x + (float)x * step, track->at.y + (float)y * step});
    for (int level = 0; level < 2; level++) {
        step /= 2;
        for (int axis = 0; axis < 2; axis++) {
            const Point from = search.best, by = {axis ? 0 : step, axis ? step : 0};
            if (!try_place(&search, (Point){from.x + by.x, from.y + by.y}))
                try_place(&search, (Point){from.x - by.x, from.y - by.y});
        }
    }
    const Point at = {within(search.best.x, track->size.x, blob.left, blob.right),
                      within(search.best.y, track->size.y, blob.top, blob.bottom)};
    track->seen = rect_around(at, track->size);
    const float shown = sdr_take_cells(taken, &track->look, sight, track->seen);
    track->seen_area = imax((int)(shown * track->area), 1);
    move_to(track, at, maxf(shown, 0.3f));
    return shown;
}
