#include "stream/objects/sharing.h"

#include <string.h>

static const float HIDDEN = 0.25f;  /* it is out of sight if less than this share shows */
static const float ALONE_AFTER = 1; /* seconds */
static const float DEPTH = 2;       /* fit that it is worth to stand lower by the blob's height */

/* Who stands lower in the picture is nearer, and so is who shows best. */
static void sort_by_nearness(Track **group, int count, const Candidate *blob, const Sight *sight)
{
    float ranks[SUNDER_MAX_OBJECTS];
    for (int i = 0; i < count; i++) {
        Track *track = group[i];
        const Rect box = box_of_track(track);
        const float rank = DEPTH * box.bottom / size_of(blob->box).y +
                           sdr_fit_appearance(&track->look, sight, NULL, box) - track->hidden;
        int at = i;
        for (; at && ranks[at - 1] < rank; at--) {
            group[at] = group[at - 1];
            ranks[at] = ranks[at - 1];
        }
        group[at] = track;
        ranks[at] = rank;
    }
}

static void clear_box(Plane *plane, Rect box)
{
    const int left = iclamp((int)box.left - 1, 0, plane->width);
    const int right = iclamp((int)box.right + 2, 0, plane->width);
    for (int y = imax((int)box.top - 1, 0); y < imin((int)box.bottom + 2, plane->height); y++)
        memset(plane_row_out(plane, y) + left, 0, (size_t)(right - left));
}

Track *sdr_share_blob(Track **group, int count, Plane *taken, const Candidate *blob,
                      const Sizes *sizes, const Sight *sight)
{
    Rect extent = blob->box; /* with the pieces beside it */
    int area = blob->blob->area, shown = 0;
    for (int i = 0; i < count; i++) {
        extent = rect_union(extent, group[i]->seen);
        area += group[i]->seen_area - blob->blob->area;
    }
    sort_by_nearness(group, count, blob, sight);
    for (int i = 0; i < count; i++) {
        Track *track = group[i];
        const float foot = last_sighting(&track->trail)->box.bottom;
        const bool hidden = sdr_track_locate(track, taken, sight, extent) < HIDDEN && i;
        if (sizes->known && !hidden && track->hidden == 0)
            sdr_track_scale(track, usual_height(sizes, box_of_track(track).bottom) /
                                       usual_height(sizes, foot));
        track->hidden = hidden ? track->hidden + sight->seconds : 0;
        shown += !hidden;
    }
    for (int i = 0; i < count; i++)
        clear_box(taken, group[i]->seen);
    if (shown > 1 || group[1]->hidden <= ALONE_AFTER)
        return NULL;
    group[0]->seen = extent;
    group[0]->seen_area = area;
    group[0]->unseen = sight->seconds;
    return group[0];
}
