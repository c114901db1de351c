#include "stream/objects/groups.h"

/* A piece can be a whole thing if it has these shares of the usual height and area. */
static const float WHOLE_HEIGHT = 0.75f;
static const float WHOLE_AREA = 0.5f;
static const float OVERSIZE = 1.25f; /* times the usual size: that is more than one thing */

/* Without a usual size, the smaller piece has this share of the larger's area, for so many seconds,
 * while the gap goes along for this many girths. If they share STACKED of their width, it has to go
 * much farther, or widen. */
static const float LARGE_PIECE = 0.2f;
static const float APART_TIME = 0.25f;
static const float GONE = 0.2f;
static const float STACKED = 0.75f;
static const float FAR_GONE = 2;
static const float WIDENED = 0.125f;
static const float WIDE_GAP = 0.5f; /* of the larger piece's girth: no one thing has such a gap */

/* Two abreast fill this many times the usual area and width, for so many seconds. */
static const float PAIR_AREA = 1.45f;
static const float PAIR_WIDTH = 1.25f;
static const float PAIR_TIME = 0.25f;
/* Both heads stand this share of the height above the notch between them. */
static const float NOTCH = 0.08f;
static const float UPRIGHT = 0.7f; /* width over height, below which things have a head */
enum { COLUMNS = 32 };

static bool is_whole(const Sizes *sizes, Part part)
{
    return size_of(part.box).y > WHOLE_HEIGHT * usual_height(sizes, part.box.bottom) &&
           (float)part.area > WHOLE_AREA * usual_area(sizes, part.box.bottom);
}

static bool is_oversize(const Sizes *sizes, Rect box)
{
    const float height = OVERSIZE * usual_height(sizes, box.bottom);
    return size_of(box).y > height || size_of(box).x > OVERSIZE * sizes->width * height;
}

static float gap_between(const Part parts[2])
{
    const Point overlap = size_of(rect_overlap(parts[0].box, parts[1].box));
    return -minf(overlap.x, overlap.y);
}

/* The gap that a post leaves stays where it is, and that between companions goes with them. A head
 * can go along above its body too, but draws no further off. */
static bool have_parted(const Part parts[2], Track *track, const Sizes *sizes, float seconds)
{
    const Rect between = rect_overlap(parts[0].box, parts[1].box);
    const float larger = (float)imax(parts[0].area, parts[1].area), girth = sqrtf(larger);
    const float gap = gap_between(parts);
    if (track->parting.apart == 0) {
        track->parting.place = centre_of(between);
        track->parting.gap = gap;
    }
    track->parting.apart += seconds;
    const bool wide = gap > WIDE_GAP * girth + 2;
    if (sizes->known)
        return (wide && is_oversize(sizes, track->seen)) ||
               (is_whole(sizes, parts[0]) && is_whole(sizes, parts[1]));
    if (track->parting.apart <= APART_TIME)
        return false;
    const float gone = distance(track->parting.place, centre_of(between)) / girth;
    const bool large = (float)imin(parts[0].area, parts[1].area) > LARGE_PIECE * larger;
    const bool stacked =
        size_of(between).x > STACKED * minf(size_of(parts[0].box).x, size_of(parts[1].box).x);
    const bool widened = gap > track->parting.gap + WIDENED * girth;
    return wide || (large && gone > GONE && (!stacked || gone > FAR_GONE || widened));
}

/* The x of the deepest notch in the blob's upper outline, or 0 if there is none. */
static int find_notch(const Blob *blob)
{
    const int width = blob->right - blob->left, n = imin(width, COLUMNS);
    int tops[COLUMNS], rightwards[COLUMNS];
    for (int i = 0; i < COLUMNS; i++)
        tops[i] = blob->bottom;
    for (const Run *run = blob->runs; run; run = run->next)
        for (int i = (run->start - blob->left) * n / width;
             i <= (run->end - 1 - blob->left) * n / width; i++)
            tops[i] = imin(tops[i], run->y);
    for (int i = n - 1, top = blob->bottom; i >= 0; i--)
        rightwards[i] = top = imin(top, tops[i]);

    int deepest = (int)(NOTCH * (float)(blob->bottom - blob->top)), x = 0;
    for (int i = 0, top = blob->bottom; i < n; i++) {
        top = imin(top, tops[i]);
        const int depth = tops[i] - imax(top, rightwards[i]);
        if (depth > deepest) {
            deepest = depth;
            x = blob->left + (2 * i + 1) * width / (2 * n);
        }
    }
    return x;
}

static Part cut_out(const Blob *blob, int left, int right)
{
    Part part = {0};
    for (const Run *run = blob->runs; run; run = run->next) {
        const int start = imax(run->start, left), end = imin(run->end, right);
        if (start >= end)
            continue;
        const Rect box = {(float)start, (float)run->y, (float)end, (float)run->y + 1};
        part.box = part.area ? rect_union(part.box, box) : box;
        part.area += end - start;
    }
    return part;
}

static bool has_two_heads(Part parts[2], const Blob *blob, const Sizes *sizes)
{
    const float foot = (float)blob->bottom;
    if (!sizes->known || sizes->width > UPRIGHT ||
        (float)blob->area < PAIR_AREA * usual_area(sizes, foot) ||
        (float)(blob->right - blob->left) < PAIR_WIDTH * sizes->width * usual_height(sizes, foot))
        return false;
    const int x = find_notch(blob);
    if (!x)
        return false;
    parts[0] = cut_out(blob, 0, x);
    parts[1] = cut_out(blob, x, blob->right);
    return is_whole(sizes, parts[0]) && is_whole(sizes, parts[1]);
}

static Part part_of(const Candidate *blob)
{
    return (Part){blob->box, blob->blob->area};
}

bool sdr_find_parts(Part parts[2], Track *track, const Matching *matching, const Sizes *sizes,
                    const Sight *sight)
{
    const Candidate *own = &matching->blobs[track->blob];
    if (track->piece < 0) {
        track->parting.apart = 0;
    } else {
        parts[0] = part_of(own);
        parts[1] = part_of(&matching->blobs[track->piece]);
        if (have_parted(parts, track, sizes, sight->seconds))
            return true;
    }
    track->parting.paired =
        has_two_heads(parts, own->blob, sizes) ? track->parting.paired + sight->seconds : 0;
    if (track->parting.paired <= PAIR_TIME)
        return false;
    if (sdr_fit_appearance(&track->look, sight, NULL, parts[1].box) >
        sdr_fit_appearance(&track->look, sight, NULL, parts[0].box)) {
        const Part first = parts[1];
        parts[1] = parts[0];
        parts[0] = first;
    }
    return true;
}
