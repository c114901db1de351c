#include "stream/objects/drops.h"

/* Fewer at once may be far lights, or small animals among leaves that flicker. */
enum { FEWEST_DROPS = 10 };

/* Water scatters the light of the sky, or of the camera's lamp. */
static bool is_brighter(const Fitted *in, const Blob *blob)
{
    int sum = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        const CellRow row = cell_row(in, run->y);
        for (int x = run->start; x < run->end; x++)
            sum += row.frame[0][x] - row.background[0][x];
    }
    return sum > 0;
}

static bool touches_thing(const Tracker *tracker, Rect box)
{
    for (int t = 0; t < tracker->count; t++) {
        const Track *track = tracker->tracks[t];
        if (track->blob >= 0 && track->conduct.moved && rects_meet(box, track->seen))
            return true;
    }
    return false;
}

static bool may_be_drop(const Fitted *in, const Shower *shower, const Blob *blob)
{
    return share_of(in->grid, blob->area) < shower->largest && is_brighter(in, blob);
}

bool sdr_wipe_drops(Mask *mask, const Fitted *in, const Shower *shower, const Tracker *tracker,
                    const Warp *warp)
{
    Blobs *blobs = &mask->blobs;
    const Blob *end = blobs->list + blobs->count;
    int drops = 0;
    for (const Blob *blob = blobs->list; blob < end && drops < FEWEST_DROPS; blob++)
        drops += may_be_drop(in, shower, blob);
    if (drops < FEWEST_DROPS)
        return false;
    blobs->count = 0;
    for (const Blob *blob = blobs->list; blob < end; blob++) {
        const Rect box = rect_of(blob);
        const Point moved = displacement(warp, &mask->cells, centre_of(box));
        if (may_be_drop(in, shower, blob) && !touches_thing(tracker, rect_moved(box, moved)))
            sdr_paint_blob(blob, &mask->cells, 0);
        else
            blobs->list[blobs->count++] = *blob;
    }
    return true;
}
