#include "stream/objects/behaviour.h"

/* Shares of the picture's height. A blob that is SOLID thick is no streak and no speck. A letter is
 * neither higher nor thicker than the next two. Within MARGIN of the top or the bottom, where
 * burned-in text is expected, whatever is no higher than a word may be one. */
static const float SOLID = 0.025f;
static const float LETTER_HEIGHT = 0.08f;
static const float LETTER_THICKNESS = 0.05f;
static const float WORD_HEIGHT = 0.12f;
static const float MARGIN = 0.17f;
/* Damage runs along the rows. What appears over this share of the width at once is damage. */
static const float BAND = 0.5f;
enum { SCATTERED = 3 }; /* blobs */

/* A thing has travelled once it has gone this many girths and cells, in so many steps without a
 * pause. One step will do for a thing of this share of the picture that goes twice as far. */
static const float TRAVEL_GIRTHS = 0.5f;
static const float TRAVEL_CELLS = 2;
enum { TRAVEL_STEPS = 2 };
static const float HUGE_SHARE = 0.02f;
/* A doubtful or a slow one needs twice the way and the steps. It misses its predicted places by no
 * more than so many doubts, for so many seconds; longer if it may be a flake. */
static const float STEADY = 0.8f;
static const float DOUBTFUL_TIME = 0.4f;
static const float FLAKE_TIME = 1.5f;

/* What falls goes this many girths a second, or half as many in a shower, and this share of that
 * downwards. Outside a shower, a flake has no more than this share of the picture. */
static const float HASTY = 3.5f;
static const float DOWNWARDS = 0.2f;
static const float FLAKE_SHARE = 0.004f;
static const float HOPPING = 1.2f;  /* doubts missed by a track that goes from drop to drop */
static const float FLEETING = 0.5f; /* seconds that a flicker lasts */

static const float STIRRING_TIME = 1; /* seconds that prove a thing which stays in its place */
static const float STILLS = 3;        /* one sighting counts for the frames' interval over this */
static const float UNMOVED = 0.7f;    /* share of its box that lies where it first showed */

/* Seconds after which what came from afar may become part of the scene, and for which a thing that
 * is older than that must have got no farther. */
static const float SETTLED = 60;
static const float STALLED = 2.5f;

/* What the frame and the settings make of a track's blob. */
typedef struct Traits {
    bool allowed;  /* min_area lets it count */
    bool solid;    /* by its thickness */
    bool letter;   /* by its size */
    bool showered; /* it is no larger than the drops */
    bool falling;
    bool plain; /* nothing speaks against it */
} Traits;

void sdr_behaviour_init(Behaviour *b, const Grid *grid, Arena *arena,
                        const SunderSettings *settings, Stages stages)
{
    b->stages = stages;
    b->min_area = settings->min_area;
    b->min_length = settings->min_length;
    sdr_recent_init(&b->recent, grid, arena);
}

static bool is_hasty(const Track *track, float hasty, float down)
{
    return speed_of(track) > hasty * girth_of(track) &&
           down * track->velocity.y > DOWNWARDS * speed_of(track);
}

static Traits traits_of(const Behaviour *b, const Track *track, const Blob *blob,
                        const Sight *sight)
{
    const float height = (float)sight->mask->height, thickness = thickness_of(blob) / height;
    const float share = share_of_sight(sight, (float)track->seen_area);
    const bool in_margin = minf((float)blob->bottom, height - (float)blob->top) < MARGIN * height;
    const float high = (float)(blob->bottom - blob->top) / height;
    const float largest = b->shower.bright && track->conduct.now.dark ? 0 : b->shower.largest;
    const bool falls = largest > 0 ? share < 4 * largest && is_hasty(track, HASTY / 2, 1)
                                   : share < FLAKE_SHARE && is_hasty(track, HASTY, 1);
    Traits is = {
        .allowed = share >= b->min_area || b->min_area <= DEFAULT_MIN_AREA,
        .solid = thickness > SOLID,
        .letter =
            in_margin ? high < WORD_HEIGHT : high < LETTER_HEIGHT && thickness < LETTER_THICKNESS,
        .showered = share < largest,
        .falling = falls,
    };
    is.plain = share >= b->min_area && !(is.letter && in_margin) && !is.showered && !is.falling &&
               !track->conduct.now.faint;
    return is;
}

static bool has_travelled(const Behaviour *b, const Track *track, Traits is, const Sight *sight)
{
    const Conduct *c = &track->conduct;
    const float way = c->walked / (TRAVEL_GIRTHS * girth_of(track) + TRAVEL_CELLS);
    const bool leap = way > 2 && share_of_sight(sight, track->area) > HUGE_SHARE;
    if (is.plain && is.solid && way > 1 && c->run >= (leap ? 1 : TRAVEL_STEPS))
        return true;
    return way > 2 && c->steps >= 2 * TRAVEL_STEPS && track->stumble < STEADY &&
           track->age > (is.showered || is.falling ? FLAKE_TIME : DOUBTFUL_TIME) &&
           !(is.falling && b->shower.largest > 0);
}

/* What stands where it first showed is most likely a ghost. */
static bool has_gone_nowhere(const Track *track)
{
    const Conduct *c = &track->conduct;
    return !c->appeared && c->still > PAUSE &&
           share_within(track->seen, rect_widened(c->origin, TRAVEL_CELLS, TRAVEL_CELLS)) > UNMOVED;
}

typedef struct Judging {
    const Sight *sight;
    bool damaged; /* what has appeared in this frame */
    bool unsure;
} Judging;

/* The seconds of motion that it stands for, or a negative number if it does not count. */
static float weigh(const Behaviour *b, Track *track, const Blob *blob, Judging in)
{
    const Sight *sight = in.sight;
    Conduct *c = &track->conduct;
    const Traits is = traits_of(b, track, blob, sight);
    const float sighting = c->now.stirs ? sight->interval / STILLS : 0;
    const float wait = (float)fmin(b->min_length, DEFAULT_MIN_LENGTH);
    if (!stage_on(b->stages, STAGE_BEHAVIOUR)) {
        const bool large = share_of_sight(sight, (float)track->seen_area) >= b->min_area;
        c->moved |= large && c->now.stirs;
        return large && c->moved ? 0 : -1;
    }
    if (c->stay >= SETTLED && stage_on(b->stages, STAGE_RECURRENCE) &&
        sdr_is_recurrent(&b->recurrence, sight, blob)) {
        c->moved = c->appeared = false;
        sdr_conduct_begin(c, track->seen, sight->time);
        return -1;
    }
    if (!is.allowed || c->glowed > 0.5f || (c->now.glow && !c->moved))
        return -1;
    if (is.showered && !is.solid && track->stumble > HOPPING)
        return -1;

    const bool travelled = has_travelled(b, track, is, sight);
    if (track->age == 0)
        c->appeared = is.plain && is.solid && !is.letter && c->now.stirs && !in.damaged;
    if (in.unsure)
        c->stirred = 0;
    else
        c->moved |= travelled ||
                    (is.plain && (c->stirred >= STIRRING_TIME || sighting >= DEFAULT_MIN_LENGTH));

    if (c->moved && !has_gone_nowhere(track))
        return maxf(maxf((float)(sight->time - c->since), sighting), travelled ? wait : 0);
    if (!is.plain || !(c->appeared || c->now.stirs))
        return -1;
    if (is.solid)
        return in.damaged && track->age == 0 && wait > 0 ? -1 : sighting;
    /* A speck that has lain there for a while has to prove more than a flicker. */
    const bool fresh = track->age - c->stirred < STIRRING_TIME;
    return fresh && c->stirred + sighting >= wait ? c->stirred + sighting : -1;
}

static bool is_damage(const Tracker *tracker, const Sight *sight)
{
    const float band = BAND * (float)sight->mask->width;
    Rect all = {0};
    int count = 0;
    for (int t = 0; t < tracker->count; t++) {
        const Track *track = tracker->tracks[t];
        if (track->age > 0 || !track->conduct.now.stirs)
            continue;
        if (track->size.x > band && is_at_edge(sight, track->seen))
            return true;
        all = count++ ? rect_union(all, track->seen) : track->seen;
    }
    return count >= SCATTERED && size_of(all).x > band;
}

static void learn_from_loss(Behaviour *b, const Track *track, const Sight *sight)
{
    if (!track->conduct.moved && track->unseen == sight->seconds &&
        track->age - track->unseen < FLEETING)
        sdr_note_drop(&b->shower, sight, centre_of(track->seen), track->area, DROP_FLICKERS,
                      track->conduct.now.dark);
}

/* What the scene has to learn from a track. */
static void learn(Behaviour *b, Track *track, const Blob *blob, const Sight *sight)
{
    Conduct *c = &track->conduct;
    const bool falls = is_hasty(track, HASTY, 1);
    if (!c->sped && c->run >= TRAVEL_STEPS && track->stumble < STEADY &&
        (falls || (c->moved && is_hasty(track, HASTY, -1)))) {
        c->sped = true;
        sdr_note_drop(&b->shower, sight, track->at, track->area, falls ? DROP_FALLS : DROP_RISES,
                      c->now.dark);
    }
    const bool advancing = !c->turned && c->stalled < STALLED && track->age > STALLED &&
                           area_of(track->seen) < 2 * area_of(c->origin);
    if (c->now.stirs && c->stay >= SETTLED && !advancing &&
        share_of_sight(sight, track->area) >= b->shower.largest)
        sdr_note_stirring(&b->recurrence, sight, blob);
}

static void add(Verdict *verdict, const Track *track, Candidate *blob, float lasted)
{
    const bool shared = blob->tracks > 1;
    const Rect box = shared ? blob->box : track->seen;
    const Rect extent = rect_union(track->conduct.extent, box);
    verdict->box = verdict->area ? rect_union(verdict->box, box) : box;
    verdict->extent = verdict->area ? rect_union(verdict->extent, extent) : extent;
    verdict->area += !shared ? track->seen_area : blob->counted ? 0 : blob->blob->area;
    verdict->since = fmin(verdict->since, track->conduct.since);
    verdict->lasted = maxf(verdict->lasted, lasted);
    blob->counted = true;
}

Verdict sdr_judge(Behaviour *b, Tracker *tracker, const Sight *sight, const Fitted *in,
                  const Warp *warp, bool unsure)
{
    Candidate *blobs = tracker->matching->blobs;
    sdr_recent_add(&b->recent, &in->frame->cells[0], sight->seconds);
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        if (track->blob < 0) {
            learn_from_loss(b, track, sight);
            continue;
        }
        const Blob *blob = blobs[track->blob].blob;
        track->conduct.now = sdr_stirring_of(&b->recent, in, warp, blob);
        sdr_conduct_add(&track->conduct, sight, track->seen, speed_of(track),
                        minf(track->age, sight->seconds));
        learn(b, track, blob, sight);
    }
    sdr_shower_step(&b->shower, sight->seconds);
    sdr_recurrence_step(&b->recurrence, sight->seconds);

    const Judging judging = {sight, is_damage(tracker, sight), unsure};
    Verdict verdict = {.since = sight->time, .undecided = sight->time};
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        Conduct *c = &track->conduct;
        const float lasted =
            track->blob < 0 ? -1 : weigh(b, track, blobs[track->blob].blob, judging);
        if (lasted >= 0)
            add(&verdict, track, &blobs[track->blob], lasted);
        else if (c->moved && track->blob >= 0)
            c->since = sight->time;
        verdict.undecided = fmin(verdict.undecided, c->since);
    }
    verdict.since = fmax(verdict.since, sight->time - SUNDER_MAX_UNDECIDED);
    verdict.undecided = fmax(verdict.undecided, sight->time - SUNDER_MAX_UNDECIDED);
    return verdict;
}
