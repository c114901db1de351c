#include "stream/image/blobs.h"

#include <string.h>

void sdr_blobs_init(Blobs *blobs, Arena *arena, int width, int height)
{
    const size_t most = (size_t)(width / 2 + 1) * (size_t)height;
    blobs->runs = sdr_arena_alloc(arena, most, sizeof(Run));
    blobs->list = sdr_arena_alloc(arena, most, sizeof(Blob));
}

bool sdr_next_run(Run *run, const uint8_t *row, int width, int value)
{
    const uint8_t *start = memchr(row + run->end, value, (size_t)(width - run->end));
    if (!start)
        return false;
    const uint8_t *end = memchr(start, 255 - value, (size_t)(row + width - start));
    run->start = (int)(start - row);
    run->end = end ? (int)(end - row) : width;
    return true;
}

static int find_root(Run *runs, int i)
{
    while (runs[i].link != i)
        i = runs[i].link = runs[runs[i].link].link;
    return i;
}

/* The later run becomes the root, so links always point forwards. */
static void join(Run *runs, int a, int b)
{
    a = find_root(runs, a);
    b = find_root(runs, b);
    runs[imin(a, b)].link = imax(a, b);
}

/* Going backwards, a run's link has already been replaced with the number of its blob. */
static void collect(Blobs *blobs, int count)
{
    blobs->count = 0;
    for (int i = count - 1; i >= 0; i--) {
        Run *run = &blobs->runs[i];
        if (run->link == i) {
            run->link = blobs->count++;
            blobs->list[run->link] = (Blob){.left = run->start, .bottom = run->y + 1};
        } else {
            run->link = blobs->runs[run->link].link;
        }
        Blob *blob = &blobs->list[run->link];
        blob->area += run->end - run->start;
        blob->left = imin(blob->left, run->start);
        blob->right = imax(blob->right, run->end);
        blob->top = run->y;
        run->next = blob->runs;
        blob->runs = run;
    }
}

void sdr_label(Blobs *blobs, const Plane *flags, int value)
{
    Run *runs = blobs->runs;
    const int corner = value != 0;
    int count = 0, above = 0;
    for (int y = 0; y < flags->height; y++) {
        const int first = count;
        for (Run run = {.y = y}; sdr_next_run(&run, plane_row(flags, y), flags->width, value);) {
            run.link = count;
            runs[count] = run;
            while (above < first && runs[above].end + corner <= run.start)
                above++;
            for (int i = above; i < first && runs[i].start < run.end + corner; i++)
                join(runs, i, count);
            count++;
        }
        above = first;
    }
    collect(blobs, count);
}

int sdr_count_in_blob(const Blob *blob, const Plane *flags)
{
    int count = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        const uint8_t *row = plane_row(flags, run->y);
        for (int x = run->start; x < run->end; x++)
            count += row[x] & 1;
    }
    return count;
}

void sdr_paint_blob(const Blob *blob, Plane *plane, int value)
{
    for (const Run *run = blob->runs; run; run = run->next)
        memset(plane_row_out(plane, run->y) + run->start, value, (size_t)(run->end - run->start));
}
