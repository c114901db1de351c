#include "stream/objects/matching.h"

#include <stdlib.h>

/* A blob may be a track's own if it is within this many doubts, and this many times its area:
 * twice as many for a new one that the picture's edge cuts. */
static const float GATE = 2.5f;
static const float UNEQUAL = 2.2f;
static const float LOOK_COST = 3; /* of a blob that looks nothing like it, in doubts */
static const float UNTRUSTED_COST = 1;
/* Failing that, it takes the blob that has most of its box, if that is this share of its area. */
static const float SHOWING = 0.2f;
/* A piece of it has this share of its box within the track's, widened by a share. */
static const float PIECE_SHARE = 0.6f;
static const float PIECE_SLACK = 0.15f;
static const float SPECK = 0.04f; /* share of its area below which a piece does not widen it */

static void choose_blobs(Matching *matching, const Blobs *blobs)
{
    for (int least = 1;; least *= 2) {
        matching->count = 0;
        const Blob *blob = blobs->list, *end = blobs->list + blobs->count;
        for (; blob < end && matching->count < MOST_BLOBS; blob++)
            if (blob->area >= least)
                matching->blobs[matching->count++] =
                    (Candidate){.blob = blob, .box = rect_of(blob)};
        if (blob == end)
            return;
    }
}

static int by_cost(const void *a, const void *b)
{
    const Pair *p = a, *q = b;
    if (p->cost != q->cost)
        return p->cost < q->cost ? -1 : 1;
    return p->track != q->track ? p->track - q->track : p->blob - q->blob;
}

static int list_pairs(Matching *matching, Track *const *tracks, int count, const Sight *sight)
{
    int pairs = 0;
    for (int t = 0; t < count; t++) {
        const Track *track = tracks[t];
        if (track->lost)
            continue;
        const float doubt = sdr_track_doubt(track, sight);
        const Rect gate = rect_around(track->at, (Point){2 * GATE * doubt, 2 * GATE * doubt});
        for (int b = 0; b < matching->count && pairs < MOST_PAIRS; b++) {
            const Candidate *blob = &matching->blobs[b];
            if (!rects_meet(gate, blob->box))
                continue;
            const float off = distance(centre_of(blob->box), track->at) / doubt;
            const float area = (float)blob->blob->area + 2, own = track->area + 2;
            const float unequal = maxf(area / own, own / area);
            const bool cut = track->sightings < 3 &&
                             (is_at_edge(sight, blob->box) || is_at_edge(sight, track->seen));
            if (off > GATE || unequal > (cut ? 2 * UNEQUAL : UNEQUAL))
                continue;
            const float fit = sdr_fit_appearance(&track->look, sight, NULL, blob->box);
            matching->pairs[pairs++] = (Pair){
                off + unequal + LOOK_COST * (1 - fit) + (track->id ? 0 : UNTRUSTED_COST), t, b};
        }
    }
    qsort(matching->pairs, (size_t)pairs, sizeof(Pair), by_cost);
    return pairs;
}

static void attach(Candidate *blob, Track *track)
{
    track->seen = track->seen_area ? rect_union(track->seen, blob->box) : blob->box;
    track->seen_area += blob->blob->area;
    if (!blob->owner)
        blob->owner = track;
}

static void assign(Matching *matching, Track *track, int blob)
{
    track->blob = blob;
    matching->blobs[blob].tracks++;
    attach(&matching->blobs[blob], track);
}

static float cells_within(const Blob *blob, Rect box)
{
    float cells = 0;
    for (const Run *run = blob->runs; run && (float)run->y < box.bottom; run = run->next)
        if ((float)run->y + 1 > box.top)
            cells += maxf(minf((float)run->end, box.right) - maxf((float)run->start, box.left), 0);
    return cells;
}

static void take_nearest(Matching *matching, Track *track)
{
    const Rect box = box_of_track(track);
    float most = SHOWING * track->area;
    int best = -1;
    for (int b = 0; b < matching->count; b++) {
        const Candidate *blob = &matching->blobs[b];
        if (!rects_meet(box, blob->box) || (blob->tracks && !track->id))
            continue;
        const float cells = cells_within(blob->blob, box);
        if (cells > most) {
            most = cells;
            best = b;
        }
    }
    if (best >= 0)
        assign(matching, track, best);
}

static void join_piece(Matching *matching, int blob, Track *const *tracks, int count)
{
    Candidate *piece = &matching->blobs[blob];
    float most = PIECE_SHARE;
    Track *best = NULL;
    for (int t = 0; t < count; t++) {
        Track *track = tracks[t];
        const float slack = 1 + PIECE_SLACK * girth_of(track);
        const Rect box = rect_widened(box_of_track(track), slack, slack);
        if (track->blob < 0 || !rects_meet(box, piece->box))
            continue;
        const float share = share_within(piece->box, box);
        if (share > most) {
            most = share;
            best = track;
        }
    }
    piece->owner = best;
    if (!best || (float)piece->blob->area < SPECK * best->area)
        return;
    attach(piece, best);
    if (best->piece < 0 || piece->blob->area > matching->blobs[best->piece].blob->area)
        best->piece = blob;
}

void sdr_match(Matching *matching, Track *const *tracks, int count, const Sight *sight)
{
    choose_blobs(matching, sight->blobs);
    const int pairs = list_pairs(matching, tracks, count, sight);
    for (const Pair *pair = matching->pairs; pair < matching->pairs + pairs; pair++)
        if (tracks[pair->track]->blob < 0 && !matching->blobs[pair->blob].tracks)
            assign(matching, tracks[pair->track], pair->blob);
    for (int t = 0; t < count; t++)
        if (tracks[t]->blob < 0 && !tracks[t]->lost)
            take_nearest(matching, tracks[t]);
    for (int b = 0; b < matching->count; b++)
        if (!matching->blobs[b].owner)
            join_piece(matching, b, tracks, count);
}
