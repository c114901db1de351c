/* The labelling of runs, against a flood fill. */
#include "stream/image/blobs.h"

#include "base/random.h"
#include "check.h"

enum { WIDTH = 37, HEIGHT = 23, VISITED = 1 };

/* Returns the area of the part that holds the cell, and marks it. */
static int flood(Plane *plane, int x, int y, int value)
{
    int stack[WIDTH * HEIGHT], top = 0, area = 0;
    stack[top++] = y * WIDTH + x;
    plane_row_out(plane, y)[x] = VISITED;
    for (; top; area++) {
        const int cell = stack[--top];
        for (int i = 0; i < 9; i++) {
            const int u = cell % WIDTH + i % 3 - 1, v = cell / WIDTH + i / 3 - 1;
            if ((!value && i % 2 == 0) || u < 0 || v < 0 || u >= WIDTH || v >= HEIGHT ||
                plane_row(plane, v)[u] != value)
                continue;
            plane_row_out(plane, v)[u] = VISITED;
            stack[top++] = v * WIDTH + u;
        }
    }
    return area;
}

static void blobs_are_the_connected_parts(void)
{
    Arena arena = {0};
    Blobs blobs;
    Plane plane = sdr_plane_new(&arena, WIDTH, HEIGHT);
    sdr_blobs_init(&blobs, &arena, WIDTH, HEIGHT);
    REQUIRE(!arena.failed);
    for (int seed = 0; seed < 200; seed++) {
        Random random = {(uint64_t)seed};
        const int value = seed % 2 * 255;
        int cells = 0;
        for (int i = 0; i < WIDTH * HEIGHT; i++) {
            plane_row_out(&plane, i / WIDTH)[i % WIDTH] =
                random_below(&random, 200) < seed ? 255 : 0;
            cells += plane_row(&plane, i / WIDTH)[i % WIDTH] == value;
        }
        sdr_label(&blobs, &plane, value);
        for (const Blob *blob = blobs.list; blob < blobs.list + blobs.count; blob++) {
            REQUIRE(plane_row(&plane, blob->top)[blob->runs->start] == value);
            CHECK(flood(&plane, blob->runs->start, blob->top, value) == blob->area);
            for (const Run *run = blob->runs; run; run = run->next)
                CHECK(run->start >= blob->left && run->end <= blob->right && run->y < blob->bottom);
            cells -= blob->area;
        }
        CHECK(cells == 0);
    }
    sdr_arena_free(&arena);
}

int main(void)
{
    RUN(blobs_are_the_connected_parts);
    return summary();
}
