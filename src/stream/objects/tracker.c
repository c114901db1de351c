#include "stream/objects/tracker.h"

#include "stream/objects/groups.h"
#include "stream/objects/sharing.h"

/* Seconds for which a track is looked for: before it is trusted or at the picture's edge,
 * otherwise, and while others hide it. It is remembered for longer. */
static const float SHORT_PATIENCE = 0.2f;
static const float PATIENCE = 2;
static const float HIDDEN_PATIENCE = 3;
static const float MEMORY = 6;

static const float WHOLE_PART = 0.2f; /* share of a thing's area: what leaves it is a thing too */

/* A fragment has less than this share of another's area, and this share of its box within the
 * other's, widened by a share of its girth. It has never gone so many girths and cells alone, and
 * does not go the opposite way, by the product of their speeds in girths a second. */
static const float FRAGMENT = 0.6f;
static const float INSIDE = 0.7f;
static const float AROUND = 0.2f;
static const float FLAT = 0.35f; /* share of its height */
static const float SOLO_GIRTHS = 1.5f;
static const float SOLO_CELLS = 4;
static const float OPPOSED = 0.25f;

/* A new track is a lost one if their heights differ by less than this factor and their colours by
 * fewer levels, and it came within so many girths of where that could be at so many times its
 * speed. */
static const float SAME_HEIGHT = 1.4f;
static const float SAME_COLOUR = 25;
static const float REACH_GIRTHS = 2;
static const float REACH_SPEED = 1.3f;

void sdr_tracker_init(Tracker *tracker, const Grid *grid, Arena *arena)
{
    Track *tracks = sdr_arena_alloc(arena, SUNDER_MAX_OBJECTS, sizeof *tracks);
    for (int i = 0; tracks && i < SUNDER_MAX_OBJECTS; i++)
        tracker->tracks[i] = &tracks[i];
    tracker->matching = sdr_arena_alloc(arena, 1, sizeof *tracker->matching);
    tracker->taken = grid_plane(grid, arena);
}

void sdr_tracker_clear(Tracker *tracker)
{
    tracker->count = 0;
    tracker->sizes = (Sizes){0};
}

static void note_sighting(const Tracker *tracker, Track *track)
{
    sdr_trail_add(&track->trail,
                  &(Sighting){tracker->frames, tracker->time, box_of_track(track), false});
}

/* If all are in use, the smallest that is not trusted makes room for one of twice its area. */
static Track *free_track(Tracker *tracker, int area)
{
    if (tracker->count < SUNDER_MAX_OBJECTS)
        return tracker->tracks[tracker->count++];
    Track *smallest = NULL;
    float least = (float)area / 2;
    for (int t = 0; t < tracker->count; t++)
        if (!tracker->tracks[t]->id && tracker->tracks[t]->area < least) {
            smallest = tracker->tracks[t];
            least = smallest->area;
        }
    return smallest;
}

static Track *start_track(Tracker *tracker, const Sight *sight, int blob, Part part)
{
    Track *track = free_track(tracker, part.area);
    if (!track)
        return NULL;
    sdr_track_start(track, sight, part.box, part.area);
    track->blob = blob;
    note_sighting(tracker, track);
    return track;
}

static void split(Tracker *tracker, Track *track, const Part parts[2], const Sight *sight)
{
    sdr_track_reshape(track, sight, parts[0].box, parts[0].area);
    if (tracker->count == SUNDER_MAX_OBJECTS)
        return;
    Track *other =
        start_track(tracker, sight, track->piece < 0 ? track->blob : track->piece, parts[1]);
    other->velocity = track->velocity;
    other->sightings = imin(track->sightings, 3);
    other->age = sight->seconds; /* it has not just appeared */
    if (track->id && (float)parts[1].area > WHOLE_PART * (float)parts[0].area &&
        other->size.y > FLAT * track->size.y) {
        other->conduct = track->conduct;
        other->solo = INFINITY;
    }
}

static void follow_alone(Tracker *tracker, Track *track, const Sight *sight)
{
    Part parts[2];
    if (sdr_find_parts(parts, track, tracker->matching, &tracker->sizes, sight))
        split(tracker, track, parts, sight);
    sdr_track_measure(track, sight);
    note_sighting(tracker, track);
    if (track->id && !is_at_edge(sight, track->seen) &&
        distance(track->at, track->sized) > girth_of(track) / 2) {
        sdr_learn_size(&tracker->sizes, track->id, track->seen, track->seen_area);
        track->sized = track->at;
    }
}

/* Only the first `known` tracks were there to be matched. */
static void follow_together(Tracker *tracker, int known, int blob, const Sight *sight)
{
    Track *group[SUNDER_MAX_OBJECTS];
    int count = 0;
    for (int t = 0; t < known; t++)
        if (tracker->tracks[t]->blob == blob)
            group[count++] = tracker->tracks[t];
    Track *alone = sdr_share_blob(group, count, &tracker->taken, &tracker->matching->blobs[blob],
                                  &tracker->sizes, sight);
    if (alone)
        follow_alone(tracker, alone, sight);
    for (int i = 0; !alone && i < count; i++)
        if (group[i]->hidden == 0)
            note_sighting(tracker, group[i]);
}

static bool is_fragment_of(const Track *track, const Track *host)
{
    const float along = track->velocity.x * host->velocity.x + track->velocity.y * host->velocity.y;
    return track->area < FRAGMENT * host->area &&
           track->solo < SOLO_GIRTHS * girth_of(track) + SOLO_CELLS &&
           !(track->id && along < -OPPOSED * girth_of(track) * girth_of(host));
}

/* Where a part of the host may lie. Its shadow is flat, and reaches out from its feet. */
static Rect surroundings(const Track *host, const Track *part)
{
    const float slack = AROUND * girth_of(host);
    const Rect box = box_of_track(host);
    const bool flat = part->size.y < FLAT * host->size.y && part->size.y < part->size.x &&
                      part->at.y > box.bottom - FLAT * host->size.y;
    return rect_widened(box, flat ? host->size.y : slack, flat ? FLAT * host->size.y : slack);
}

/* A head, a bag or a wheel can show before the rest, and start a track of its own. */
static void end_fragments(Tracker *tracker)
{
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        if (track->blob < 0)
            continue;
        const Rect box = box_of_track(track);
        bool inside = false;
        for (int h = 0; h < tracker->count; h++) {
            const Track *host = tracker->tracks[h];
            const Rect around = surroundings(host, track);
            if (h == t || host->blob < 0 || !rects_meet(box, around) ||
                share_within(box, around) <= INSIDE)
                continue;
            inside = true;
            track->ended |= is_fragment_of(track, host);
        }
        if (!inside)
            track->solo = maxf(track->solo, distance(track->at, centre_of(track->conduct.origin)));
    }
}

static void drop_ended(Tracker *tracker, const Sight *sight)
{
    int kept = 0;
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        const bool left = is_at_edge(sight, track->seen) && is_at_edge(sight, box_of_track(track));
        track->lost = track->unseen > PATIENCE;
        if (track->ended || track->unseen > (!track->id || left ? SHORT_PATIENCE : MEMORY) ||
            track->hidden > (track->id ? HIDDEN_PATIENCE : 0))
            continue;
        tracker->tracks[t] = tracker->tracks[kept];
        tracker->tracks[kept++] = track;
    }
    tracker->count = kept;
}

void sdr_track(Tracker *tracker, const Sight *sight)
{
    Matching *matching = tracker->matching;
    const int known = tracker->count;
    tracker->time = sight->time;
    for (int t = 0; t < known; t++)
        sdr_track_predict(tracker->tracks[t], sight);
    sdr_match(matching, tracker->tracks, known, sight);
    for (int b = 0; b < matching->count; b++) {
        if (matching->blobs[b].tracks > 1)
            follow_together(tracker, known, b, sight);
        else if (matching->blobs[b].tracks)
            follow_alone(tracker, matching->blobs[b].owner, sight);
    }
    end_fragments(tracker);
    for (int b = 0; b < matching->count; b++) {
        const Candidate *blob = &matching->blobs[b];
        if (!blob->owner)
            start_track(tracker, sight, b, (Part){blob->box, blob->blob->area});
    }
}

/* Of those that were last seen before it came, the one that it is most like. */
static Track *find_former(const Tracker *tracker, const Track *track, const Sight *sight)
{
    const Sighting *first = track->trail.sightings;
    Track *former = NULL;
    float least = is_at_edge(sight, first->box) ? 0 : SAME_COLOUR;
    for (int t = 0; t < tracker->count; t++) {
        Track *other = tracker->tracks[t];
        const Sighting *last = last_sighting(&other->trail);
        if (!other->id || other->ended || other->blob >= 0 || last->frame >= first->frame)
            continue;
        const float reach = REACH_GIRTHS * girth_of(other) +
                            REACH_SPEED * speed_of(other) * (float)(first->time - last->time);
        const float taller = maxf(track->size.y / other->size.y, other->size.y / track->size.y);
        const float unlike = sdr_unlikeness(&track->look, &other->look);
        if (distance(centre_of(first->box), centre_of(last->box)) < reach && taller < SAME_HEIGHT &&
            unlike < least) {
            least = unlike;
            former = other;
        }
    }
    return former;
}

void sdr_identify(Tracker *tracker, const Sight *sight)
{
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        if (track->id && !track->conduct.moved) { /* it has become part of the scene */
            track->id = 0;
            track->trail.count = 0;
            note_sighting(tracker, track);
        } else if (!track->id && track->conduct.moved && !track->ended) {
            Track *former = find_former(tracker, track, sight);
            track->id = former ? former->id : ++tracker->last_id;
            if (former)
                former->ended = true;
        }
    }
    drop_ended(tracker, sight);
    tracker->frames++;
}
