#include "stream/objects/tracker.h"

#include <string.h>

/* Seconds for which a track is kept without a sighting: before it is trusted, and after. */
static const float SHORT_PATIENCE = 0.2f;
static const float PATIENCE = 2;
static const float HIDDEN = 0.25f; /* it is out of sight if less than this share shows */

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
}

static void note_sighting(const Tracker *tracker, Track *track, bool hidden)
{
    sdr_trail_add(&track->trail,
                  &(Sighting){tracker->frames, tracker->time, box_of_track(track), hidden});
}

static void clear_box(Plane *plane, Rect box)
{
    const int left = iclamp((int)box.left - 1, 0, plane->width);
    const int right = iclamp((int)box.right + 2, 0, plane->width);
    for (int y = imax((int)box.top - 1, 0); y < imin((int)box.bottom + 2, plane->height); y++)
        memset(plane_row_out(plane, y) + left, 0, (size_t)(right - left));
}

/* Who stands lower in the picture is nearer, and is placed first. */
static void share_blob(Tracker *tracker, int blob, const Sight *sight)
{
    Track *group[SUNDER_MAX_OBJECTS];
    Rect extent = tracker->matching->blobs[blob].box;
    int count = 0;
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        if (track->blob != blob)
            continue;
        extent = rect_union(extent, track->seen);
        int at = count++;
        for (; at && box_of_track(group[at - 1]).bottom < box_of_track(track).bottom; at--)
            group[at] = group[at - 1];
        group[at] = track;
    }
    for (int i = 0; i < count; i++)
        note_sighting(tracker, group[i],
                      sdr_track_locate(group[i], &tracker->taken, sight, extent) < HIDDEN);
    for (int i = 0; i < count; i++)
        clear_box(&tracker->taken, group[i]->seen);
}

static void drop_lost(Tracker *tracker)
{
    int kept = 0;
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        if (track->unseen > (track->id ? PATIENCE : SHORT_PATIENCE))
            continue;
        tracker->tracks[t] = tracker->tracks[kept];
        tracker->tracks[kept++] = track;
    }
    tracker->count = kept;
}

void sdr_track(Tracker *tracker, const Sight *sight)
{
    Matching *matching = tracker->matching;
    tracker->time = sight->time;
    for (int t = 0; t < tracker->count; t++)
        sdr_track_predict(tracker->tracks[t], sight->seconds);
    sdr_match(matching, tracker->tracks, tracker->count, sight);
    for (int b = 0; b < matching->count; b++) {
        const Candidate *blob = &matching->blobs[b];
        if (blob->tracks > 1) {
            share_blob(tracker, b, sight);
        } else if (blob->tracks) {
            sdr_track_measure(blob->owner, sight);
            note_sighting(tracker, blob->owner, false);
        }
    }
    drop_lost(tracker);
    for (int b = 0; b < matching->count && tracker->count < SUNDER_MAX_OBJECTS; b++) {
        const Candidate *blob = &matching->blobs[b];
        if (blob->owner)
            continue;
        Track *track = tracker->tracks[tracker->count++];
        sdr_track_start(track, sight, blob->box, blob->blob->area);
        note_sighting(tracker, track, false);
    }
    for (int t = 0; t < tracker->count; t++) {
        Track *track = tracker->tracks[t];
        if (!track->id && track->sightings > 3 &&
            distance(track->at, centre_of(track->trail.sightings->box)) > girth_of(track) / 2 + 2)
            track->id = ++tracker->last_id;
    }
    tracker->frames++;
}
