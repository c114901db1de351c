/* The aligner follows a camera, and not what moves before it. */
#include "stream/camera/align.h"

#include <math.h>
#include <string.h>

#include "check.h"

enum { WIDTH = 240, HEIGHT = 160, CROWN = 130 /* rows that a tree fills, from the top */ };

/* All is moved to the right by `pan` cells, and the tree by `bend` more. */
static void draw(Plane *luma, float pan, float bend)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const float v = (float)y, bent = y < CROWN ? bend : 0;
            const float u = (float)x - pan - bent;
            plane_row_out(luma, y)[x] =
                (uint8_t)(NEUTRAL + 40 * sinf(0.5f * u + 3 * sinf(0.2f * v)) +
                          30 * sinf(0.43f * v + 2 * sinf(0.13f * u)));
        }
}

static Warp align(float pan, float bend, int unrest_of_tree)
{
    Arena arena = {0};
    Grid grid;
    CHECK(sdr_grid_open(&grid, WIDTH, HEIGHT, SUNDER_CPU_AUTO, 1) == SUNDER_OK);
    Aligner *aligner = sdr_aligner_new(&grid, &arena);
    Plane background = grid_plane(&grid, &arena), unrest = grid_plane(&grid, &arena);
    Frame frame = sdr_frame_new(&arena, WIDTH, HEIGHT);
    draw(&background, 0, 0);
    draw(&frame.cells[0], pan, bend);
    for (int y = 0; y < CROWN; y++)
        memset(plane_row_out(&unrest, y), unrest_of_tree * NOISE_STEPS * (2 * CROWN - y) / CROWN,
               WIDTH);

    sdr_aligner_refresh(aligner, &grid.dsp, &background, &unrest);
    const Warp warp = sdr_align(aligner, &grid, &frame, &(Warp){0}).warp;
    sdr_grid_close(&grid);
    sdr_arena_free(&arena);
    return warp;
}

static void a_shift_is_measured(void)
{
    for (int step = 1; step < 12; step++) {
        const float pan = 0.4f * (float)step, found = align(pan, 0, 20).shift[0];
        CHECKF(fabsf(found - pan) < 0.1f, "%.2f cells for %.2f", found, pan);
    }
}

static void a_gust_in_a_restless_tree_moves_no_camera(void)
{
    const Warp known = align(0, 1.5f, 20), unknown = align(0, 1.5f, 0);
    CHECK(!warp_moves(&known));
    CHECKF(warp_moves(&unknown), "the gust is too weak to test anything");
}

int main(void)
{
    RUN(a_shift_is_measured);
    RUN(a_gust_in_a_restless_tree_moves_no_camera);
    return summary();
}
