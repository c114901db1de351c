#include "stream/mask/origins.h"

#include <string.h>

enum { STEPS = 254 }; /* of a packed coordinate */

/* A blob of more cells than this is only ever sampled on rows that are a multiple of the second. */
enum { HUGE_BLOB = 16000, SPARSE_ROWS = 4 };
enum { SPECK = 16, HOP = 4 }; /* cells */

/* A box is widened by this share of its longer side, and by this many cells: a ghost's edge is
 * ragged. */
static const float SLACK = 0.25f;
static const float SLACK_CELLS = 2;

typedef struct Place {
    int64_t x, y, count; /* sums of packed coordinates */
} Place;

void sdr_origins_init(Origins *origins, const Grid *grid, Arena *arena)
{
    *origins = (Origins){.width = grid->width, .height = grid->height};
    for (int i = 0; i < 2; i++)
        origins->cells[i] =
            sdr_arena_alloc(arena, (size_t)grid->width * (size_t)grid->height, sizeof(uint16_t));
}

static uint16_t *row_of(const Origins *origins, int age, int y)
{
    return origins->cells[age] + (ptrdiff_t)y * origins->width;
}

void sdr_origins_clear(Origins *origins)
{
    const Crop used = origins->used[0];
    for (int y = used.top; y < used.bottom; y++)
        memset(row_of(origins, 0, y) + used.left, 0,
               (size_t)(used.right - used.left) * sizeof(uint16_t));
    origins->used[0] = (Crop){.left = origins->width, .top = origins->height};
}

static Place sum_origins(const Origins *origins, int age, const Blob *blob)
{
    Place place = {0};
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        const uint16_t *row = row_of(origins, age, run->y);
        int x = 0, y = 0, count = 0;
        for (int i = run->start; i < run->end; i++) {
            x += row[i] & 255;
            y += row[i] >> 8;
            count += row[i] != 0;
        }
        place = (Place){place.x + x, place.y + y, place.count + count};
    }
    return place;
}

/* A speck can go farther than its own size in a frame. */
static Place sum_nearby(const Origins *origins, const Blob *blob)
{
    Place place = {0};
    for (int y = imax(blob->top - HOP, 0); y < imin(blob->bottom + HOP, origins->height); y++) {
        Run run = {.y = y,
                   .start = imax(blob->left - HOP, 0),
                   .end = imin(blob->right + HOP, origins->width)};
        const Place row = sum_origins(origins, 1, &(Blob){.runs = &run});
        place = (Place){place.x + row.x, place.y + row.y, place.count + row.count};
    }
    return place.count <= 2 * (int64_t)blob->area ? place : (Place){0};
}

static int packed(int at, int size)
{
    return 1 + at * STEPS / size;
}

void sdr_trace_origins(Origins *o, const Mask *mask)
{
    *o = (Origins){{o->cells[1], o->cells[0]}, o->width, o->height, {o->used[1], o->used[0]}, 0};
    sdr_origins_clear(o);
    for (const Blob *blob = mask->blobs.list; blob < mask->blobs.list + mask->blobs.count; blob++) {
        Place place = sum_origins(o, 1, blob);
        o->born += !place.count;
        if (!place.count && blob->area <= SPECK)
            place = sum_nearby(o, blob);
        if (!place.count)
            place = (Place){packed((blob->left + blob->right) / 2, o->width),
                            packed((blob->top + blob->bottom) / 2, o->height), 1};
        const uint16_t origin = (uint16_t)((place.x + place.count / 2) / place.count |
                                           (place.y + place.count / 2) / place.count << 8);
        for (const Run *run = blob->runs; run; run = run->next) {
            if (run->y % SPARSE_ROWS && blob->area > HUGE_BLOB)
                continue;
            const uint16_t *restrict before = row_of(o, 1, run->y);
            uint16_t *restrict row = row_of(o, 0, run->y);
            for (int x = run->start; x < run->end; x++)
                row[x] = before[x] ? before[x] : origin;
        }
        Crop *used = &o->used[0];
        *used = (Crop){imin(used->left, blob->left), imin(used->top, blob->top),
                       imax(used->right, blob->right), imax(used->bottom, blob->bottom)};
    }
}

static bool lies_outside(int64_t sum, int64_t count, int from, int to, int size, float slack)
{
    const float at = ((float)sum / (float)count - 0.5f) * (float)size / STEPS;
    return at < (float)from - slack || at > (float)to + slack;
}

bool sdr_has_arrived(const Origins *origins, const Blob *blob)
{
    const Place place = sum_origins(origins, 0, blob);
    const float slack =
        SLACK * (float)imax(blob->right - blob->left, blob->bottom - blob->top) + SLACK_CELLS;
    return place.count &&
           (lies_outside(place.x, place.count, blob->left, blob->right, origins->width, slack) ||
            lies_outside(place.y, place.count, blob->top, blob->bottom, origins->height, slack));
}
