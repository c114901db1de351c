#include "stream/mask/screening.h"

#include <string.h>

#include "stream/mask/decision.h"

enum { TILE = 8 }; /* cells to a side */
/* For each reach of the grid, the tally from which a tile may hold a speck: enough cells to win a
 * vote, or one or two that are far out. */
static const int LEAST_TALLY[] = {[1] = 4, [2] = 12};
enum { RESTLESS = SPECK_UNREST * NOISE_STEPS }; /* from here on it takes twice that */
/* Steps around such a tile that the filters need, or that may be a faint part of the same thing. */
enum { MARGIN = 6 };

typedef struct Bounding {
    Background *out;
    const Fitted *in;
    const Tolerance *tolerance;
} Bounding;

static void bound_row(const Grid *grid, const void *arg, int y)
{
    const Bounding *b = arg;
    const CellRow row = cell_row(b->in, y);
    uint8_t *const out[2] = {plane_row_out(&b->out->bounds[0], y),
                             plane_row_out(&b->out->bounds[1], y)};
    grid->dsp.bound(&row, b->tolerance, plane_row(&b->in->model->unrest, y), out);
}

void sdr_set_bounds(Background *background, const Fitted *in, const Tolerance *tolerance)
{
    sdr_each_row(in->grid, bound_row, &(Bounding){background, in, tolerance});
}

static void tally_columns(uint8_t *tally, Background *background, const Fitted *in, int top)
{
    const Grid *grid = in->grid;
    memset(tally, 0, (size_t)grid->width + ROW_PADDING);
    for (int y = top; y < imin(top + TILE, grid->height); y++) {
        const CellRow row = cell_row(in, y);
        const uint8_t *const bounds[2] = {plane_row(&background->bounds[0], y),
                                          plane_row(&background->bounds[1], y)};
        grid->dsp.screen(plane_row_out(&background->difference, y), tally, &row, bounds);
    }
    memset(tally + grid->width, 0, TILE);
}

static int tally_of(const uint8_t *columns)
{
    _Static_assert(TILE == sizeof(uint64_t) && 2 * TILE * FAR_OUT < 256, "a multiply adds them");
    uint64_t tallies;
    memcpy(&tallies, columns, sizeof tallies);
    const uint64_t pairs = (tallies + (tallies >> 8)) & 0x00ff00ff00ff00ffU;
    return (int)(pairs * 0x0001000100010001U >> 48);
}

void sdr_screen(Screening *screening, Background *background, const Fitted *in)
{
    const Grid *grid = in->grid;
    const int least = LEAST_TALLY[grid->reach], margin = MARGIN * grid->reach;
    _Alignas(64) uint8_t tally[SUNDER_MAX_SIDE / 2 + ROW_PADDING];
    int suspects = 0;
    screening->crops.count = 0;
    for (int y = 0; y < grid->height; y += TILE) {
        const uint8_t *unrest = nearest_row(&in->model->unrest, y + TILE / 2);
        tally_columns(tally, background, in, y);
        for (int x = 0; x < grid->width; x += TILE) {
            const int first = x;
            for (; x < grid->width &&
                   tally_of(tally + x) >= (unrest[x] > RESTLESS ? 2 * least : least);
                 x += TILE)
                suspects++;
            if (x > first)
                sdr_crops_add(&screening->crops, grid,
                              (Crop){first - margin, y - margin, x + margin, y + TILE + margin});
        }
    }
    screening->share = share_of(grid, TILE * TILE * suspects);
}
