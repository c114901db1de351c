#include "stream/objects/appearance.h"

#include <string.h>

/* A difference in luma of this many levels speaks neither for nor against. Chroma varies less. */
static const float STRANGE = 50;
static const float CHROMA_WEIGHT = 2;
/* What a sample costs that is background, and one of another colour: that may be something else. */
static const float EMPTY = 0.5f;
static const float MISMATCH = 0.2f;
static const float SOLID = 0.4f; /* a part that is filled this often hides what is behind it */

/* Where the samples of a box lie. Those outside the picture are negative. */
typedef struct Lattice {
    int x[LOOK_COLUMNS], y[LOOK_ROWS];
} Lattice;

static void spread(int *at, int count, float from, float to, int limit)
{
    for (int i = 0; i < count; i++) {
        const float place = mixf(from, to, ((float)i + 0.5f) / (float)count);
        at[i] = place >= 0 && place < (float)limit ? (int)place : -1;
    }
}

static Lattice lattice_of(const Sight *sight, Rect box)
{
    Lattice lattice;
    spread(lattice.x, LOOK_COLUMNS, box.left, box.right, sight->mask->width);
    spread(lattice.y, LOOK_ROWS, box.top, box.bottom, sight->mask->height);
    return lattice;
}

/* The offset of sample i in any plane of the grid, or a negative one. */
static ptrdiff_t offset_of(const Lattice *lattice, const Sight *sight, int i)
{
    const int x = lattice->x[i % LOOK_COLUMNS], y = lattice->y[i / LOOK_COLUMNS];
    return (x | y) < 0 ? -1 : y * sight->mask->stride + x;
}

void sdr_learn_appearance(Appearance *look, const Sight *sight, Rect box, float rate)
{
    const Lattice lattice = lattice_of(sight, box);
    for (int i = 0; i < LOOK_SAMPLES; i++) {
        const ptrdiff_t at = offset_of(&lattice, sight, i);
        const bool filled = at >= 0 && sight->mask->data[at];
        look->filled[i] = mixf(look->filled[i], filled, rate);
        for (int c = 0; filled && c < CHANNELS; c++)
            look->colours[c][i] =
                mixf(look->colours[c][i], sight->frame->cells[c].data[at], rate / look->filled[i]);
    }
}

static float colour_distance(float y, float u, float v)
{
    return fabsf(y) + CHROMA_WEIGHT * (fabsf(u) + fabsf(v));
}

float sdr_fit_appearance(const Appearance *look, const Sight *sight, const Plane *taken, Rect box)
{
    const Lattice lattice = lattice_of(sight, box);
    const Plane *cells = sight->frame->cells;
    float sum = 0, total = 1e-3f;
    for (int i = 0; i < LOOK_SAMPLES; i++) {
        const ptrdiff_t at = offset_of(&lattice, sight, i);
        const float weight = look->filled[i];
        total += weight;
        if (at < 0 || (taken && taken->data[at]))
            continue;
        const float apart = colour_distance((float)cells[0].data[at] - look->colours[0][i],
                                            (float)cells[1].data[at] - look->colours[1][i],
                                            (float)cells[2].data[at] - look->colours[2][i]);
        sum += weight * (sight->mask->data[at] ? maxf(1 - apart / STRANGE, -MISMATCH) : -EMPTY);
    }
    return sum / total;
}

static int border(float from, float to, int i, int count, int limit)
{
    return iclamp((int)lrintf(mixf(from, to, (float)i / (float)count)), 0, limit);
}

float sdr_take_cells(Plane *taken, const Appearance *look, const Sight *sight, Rect box)
{
    const Lattice lattice = lattice_of(sight, box);
    float shown = 0, total = 1e-3f;
    for (int i = 0; i < LOOK_SAMPLES; i++) {
        const ptrdiff_t at = offset_of(&lattice, sight, i);
        total += look->filled[i];
        shown += at >= 0 && sight->mask->data[at] && !taken->data[at] ? look->filled[i] : 0;
    }
    for (int row = 0; row < LOOK_ROWS; row++) {
        const float *filled = &look->filled[(ptrdiff_t)row * LOOK_COLUMNS];
        int first = 0, end = LOOK_COLUMNS;
        while (first < end && filled[first] < SOLID)
            first++;
        while (first < end && filled[end - 1] < SOLID)
            end--;
        const int left = border(box.left, box.right, first, LOOK_COLUMNS, taken->width);
        const int right = border(box.left, box.right, end, LOOK_COLUMNS, taken->width);
        const int bottom = border(box.top, box.bottom, row + 1, LOOK_ROWS, taken->height);
        for (int y = border(box.top, box.bottom, row, LOOK_ROWS, taken->height); y < bottom; y++)
            memset(plane_row_out(taken, y) + left, 255, (size_t)(right - left));
    }
    return shown / total;
}

/* Returns the row's weight. */
static float row_colour(float colour[CHANNELS], const Appearance *look, int row)
{
    float weight = 1e-3f;
    for (int i = row * LOOK_COLUMNS; i < (row + 1) * LOOK_COLUMNS; i++) {
        weight += look->filled[i];
        for (int c = 0; c < CHANNELS; c++)
            colour[c] += look->filled[i] * look->colours[c][i];
    }
    for (int c = 0; c < CHANNELS; c++)
        colour[c] /= weight;
    return weight;
}

float sdr_unlikeness(const Appearance *a, const Appearance *b)
{
    float sum = 0, total = 0;
    for (int row = 0; row < LOOK_ROWS; row++) {
        float p[CHANNELS] = {0}, q[CHANNELS] = {0};
        const float weight = minf(row_colour(p, a, row), row_colour(q, b, row));
        sum += weight * colour_distance(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
        total += weight;
    }
    return sum / total;
}
