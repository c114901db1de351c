#include "stream/image/bars.h"

#include <stdlib.h>

enum { BLACK = 24 }; /* levels, at most */
/* A bar on one side only is at most this part of the picture. More than that is the night. */
enum { THIN = 32 };

typedef struct Lines {
    const uint8_t *first;
    ptrdiff_t inward, along;
    int count, length;
} Lines;

static bool is_black(const Lines *lines, int index)
{
    const uint8_t *line = lines->first + index * lines->inward;
    for (int i = 0; i < lines->length; i++)
        if (line[i * lines->along] > BLACK)
            return false;
    return true;
}

static int count_black(const Lines *lines)
{
    int count = 0;
    while (count < lines->count / 2 && is_black(lines, count))
        count++;
    return count;
}

static void find_pair(int *near, int *far, Lines lines)
{
    const int thin = lines.count / THIN;
    *near = count_black(&lines);
    lines.first += (lines.count - 1) * lines.inward;
    lines.inward = -lines.inward;
    *far = count_black(&lines);
    if (abs(*near - *far) > thin || 4 * (*near + *far) > 3 * lines.count) {
        *near = *near <= thin ? *near : 0;
        *far = *far <= thin ? *far : 0;
    }
}

Bars sdr_find_bars(const Plane *luma)
{
    Bars bars;
    find_pair(&bars.left, &bars.right,
              (Lines){luma->data, 1, luma->stride, luma->width, luma->height});
    find_pair(&bars.top, &bars.bottom,
              (Lines){luma->data, luma->stride, 1, luma->height, luma->width});
    return bars;
}
