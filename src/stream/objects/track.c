#include "stream/objects/track.h"

/* Seconds over which each is averaged. The size takes a stride, in which legs swing. */
static const float VELOCITY_TIME = 0.4f;
static const float SIZE_TIME = 0.6f;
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
/* A thing shrinks with distance only as it goes, so one that stands keeps its size as if it went
 * this many girths a second. */
static const float STANDING = 0.05f;
static const float LEAST_TRUST = 0.3f; /* in the place of a thing that hardly shows */
enum { STUMBLE_FRAMES = 8 };           /* over which it is averaged */
static const float MISSED = 2;         /* doubts that a frame without it counts as */

static float rate(const Track *track, const Sight *sight, float time)
{
    return maxf(sight->seconds / (sight->seconds + time), 1 / (float)(track->sightings + 1));
}

void sdr_track_reshape(Track *track, const Sight *sight, Rect box, int area)
{
    track->at = centre_of(box);
    track->size = size_of(box);
    track->area = (float)area;
    track->seen = box;
    track->seen_area = area;
    track->parting = (Parting){0};
    sdr_learn_appearance(&track->look, sight, box, 1);
}

void sdr_track_start(Track *track, const Sight *sight, Rect box, int area)
{
    *track = (Track){.sightings = 1, .blob = -1, .piece = -1};
    track->conduct = (Conduct){.since = sight->time,
                               .origin = box,
                               .extent = box,
                               .last = box,
                               .home = centre_of(box),
                               .stay = INFINITY};
    sdr_track_reshape(track, sight, box, area);
}

void sdr_track_scale(Track *track, float factor)
{
    track->size = (Point){track->size.x * factor, track->size.y * factor};
    track->area *= factor * factor;
}

static void stumble(Track *track, float doubts)
{
    const int frames = iclamp(track->sightings - 1, 1, STUMBLE_FRAMES);
    track->stumble = mixf(track->stumble, doubts, 1 / (float)frames);
}

void sdr_track_predict(Track *track, const Sight *sight)
{
    const float seconds = sight->seconds;
    const Point panned = displacement(&sight->step, sight->mask, track->at);
    track->at.x += panned.x + track->velocity.x * seconds;
    track->at.y += panned.y + track->velocity.y * seconds;
    track->conduct.origin = rect_moved(track->conduct.origin, panned);
    track->conduct.home = point_moved(track->conduct.home, panned);
    if (track->unseen > 0)
        stumble(track, MISSED);
    track->age += seconds;
    track->unseen += seconds;
    track->blob = track->piece = -1;
    track->seen_area = 0;
}

float sdr_track_doubt(const Track *track, const Sight *sight)
{
    const float doubt = LEAST_DOUBT + GIRTH_DOUBT * girth_of(track);
    if (track->sightings < 2)
        return doubt + FIRST_GIRTHS * girth_of(track) +
               FIRST_SPEED * (float)sight->mask->width * track->unseen;
    return doubt + WAY_DOUBT * speed_of(track) * track->unseen;
}

static void move_to(Track *track, const Sight *sight, Point at, float trust)
{
    const float seconds = maxf(track->unseen, 1e-3f);
    const float gain =
        trust * maxf(seconds / (seconds + VELOCITY_TIME), 1 / (float)track->sightings);
    if (track->sightings > 1)
        stumble(track, distance(at, track->at) / sdr_track_doubt(track, sight));
    track->velocity.x += gain * (at.x - track->at.x) / seconds;
    track->velocity.y += gain * (at.y - track->at.y) / seconds;
    track->at = at;
    track->sightings += track->sightings < INT16_MAX;
    track->unseen = 0;
}

/* The size of what is not trusted yet, or is cut by the picture's edge, is as it is seen. */
static float resized(const Track *track, const Sight *sight, float size, float seen)
{
    if (!track->id || is_at_edge(sight, track->seen))
        return seen;
    const float pace = clampf(speed_of(track) / girth_of(track), STANDING, 1);
    return mixf(size, seen, rate(track, sight, seen > size ? SIZE_TIME : SIZE_TIME / pace));
}

/* One axis. A blob that is too short lies within the thing, and one that is too long around it. */
static float fit_span(float predicted, float size, float from, float to)
{
    const float play = maxf(fabsf(to - from - size) - SLACK * size, 0), middle = (from + to) / 2;
    return clampf(predicted, middle - play, middle + play);
}

void sdr_track_measure(Track *track, const Sight *sight)
{
    const Rect seen = track->seen;
    const bool loose = !track->id || is_at_edge(sight, seen);
    track->area = resized(track, sight, track->area, (float)track->seen_area);
    track->size = (Point){resized(track, sight, track->size.x, size_of(seen).x),
                          resized(track, sight, track->size.y, size_of(seen).y)};
    const Point at = {fit_span(track->at.x, track->size.x, seen.left, seen.right),
                      fit_span(track->at.y, track->size.y, seen.top, seen.bottom)};
    sdr_learn_appearance(&track->look, sight, rect_around(at, track->size),
                         loose ? 0.5f : rate(track, sight, LOOK_TIME));
    move_to(track, sight, at, 1);
    track->hidden = 0;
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
    move_to(track, sight, at, maxf(shown, LEAST_TRUST));
    const float over = minf(size_of(blob).y / track->size.y, 1);
    if (shown > 0.5f)
        sdr_track_scale(track, mixf(1, over, rate(track, sight, SIZE_TIME)));
    return shown;
}
