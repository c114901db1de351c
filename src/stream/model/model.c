#include "stream/model/model.h"

#include <math.h>
#include <string.h>

void sdr_model_init(Model *model, const Grid *grid, Arena *arena, int rank)
{
    model->rank = rank;
    /* An odd number of cache lines, so that the fields of a cell fall in different cache sets. */
    model->pitch = (grid->width + 31) / 32 * 32 + 16;
    const size_t entries = (size_t)model->pitch * (size_t)grid->height;
    const size_t ahead = entries + (size_t)model->pitch; /* the kernels fetch a row ahead */
    model->basis = sdr_arena_alloc(arena, ahead, (size_t)run_count(rank) * sizeof(int16_t));
    model->fields = sdr_arena_alloc(arena, ahead, FIELDS * sizeof(float));
    model->detail = sdr_arena_alloc(arena, entries, 4 * sizeof(int16_t));
    model->previous = grid_plane(grid, arena);
    model->unrest = grid_plane(grid, arena);
    model->region = grid_plane(grid, arena);
    for (int c = 0; c < CHANNELS; c++)
        model->replaced[c] = grid_plane(grid, arena);
    model->settled = grid_plane(grid, arena);
}

void sdr_model_copy(Model *to, const Model *from)
{
    const size_t entries = (size_t)from->pitch * (size_t)from->previous.height;
    memcpy(to->basis, from->basis, entries * (size_t)run_count(from->rank) * sizeof(int16_t));
    memcpy(to->fields, from->fields, entries * FIELDS * sizeof(float));
    memcpy(to->detail, from->detail, entries * 4 * sizeof(int16_t));
    for (int c = 0; c < CHANNELS; c++)
        sdr_plane_copy(&to->replaced[c], &from->replaced[c]);
    memcpy(to->covariance, from->covariance, sizeof to->covariance);
    to->light = from->light;
    to->updates = from->updates;
    to->shades = from->shades;
    to->contrast = from->contrast;
    to->edits++;
}

void sdr_take_detail(Model *model, const Frame *frame, int x, int y)
{
    const int cell = plane_row(&frame->cells[0], y)[x];
    for (int row = 2 * y; row < 2 * y + 2; row++)
        for (int column = 2 * x; column < 2 * x + 2; column++) {
            const int excess = frame->luma.data ? plane_row(&frame->luma, row)[column] - cell : 0;
            detail_row_out(model, row)[column] =
                (int16_t)(excess * (1 << DETAIL_BITS) / (cell + DETAIL_FLOOR));
        }
}

void sdr_reset_cell(Model *model, const Frame *frame, int x, int y)
{
    static const float START[FIELDS] = {
        [FIELD_LUMA_NOISE] = 9, [FIELD_CHROMA_NOISE] = 2, [FIELD_TEXTURE_NOISE] = 9,
        [FIELD_JITTER] = 2,     [FIELD_SEEN] = 0.04f,
    };
    for (int f = 0; f < FIELDS; f++)
        field_row_out(model, f, y)[x] = START[f];
    for (int c = 0; c < CHANNELS; c++) {
        basis_row_out(model, c, y)[x] = (int16_t)(MEAN_STEPS * plane_row(&frame->cells[c], y)[x]);
        plane_row_out(&model->replaced[c], y)[x] = 0;
    }
    sdr_take_detail(model, frame, x, y);
}

void sdr_adopt_direction(Model *model, int k, double variance)
{
    for (int j = 0; j < model->rank; j++)
        model->covariance[j][k] = model->covariance[k][j] = j == k ? variance : 0;
}

void sdr_seed_direction(Model *model, const Grid *grid, int k)
{
    const int half_waves = 1 + k / 2;
    const bool upright = k % 2;
    const float turn =
        (float)M_PI * (float)half_waves / (float)(upright ? grid->height : grid->width);
    const int16_t *top = basis_row(model, direction_run(k, 0), 0);
    for (int y = 0; y < grid->height; y++) {
        int16_t *luma = basis_row_out(model, direction_run(k, 0), y);
        memset(luma, 0, CHANNELS * (size_t)model->pitch * sizeof *luma);
        for (int x = 0; x < grid->width; x++) {
            if (upright ? x : y)
                luma[x] = (upright ? luma : top + x)[0];
            else
                luma[x] = (int16_t)(DIRECTION_STEPS * (float)M_SQRT2 * cosf(turn * (float)(x + y)));
        }
    }
    model->light.weight[k] = 0;
    sdr_adopt_direction(model, k, 0);
    model->edits++;
}

int sdr_weakest_direction(const Model *model)
{
    int weakest = 0;
    for (int k = 1; k < model->rank; k++)
        if (model->covariance[k][k] < model->covariance[weakest][weakest])
            weakest = k;
    return weakest;
}

typedef struct Resetting {
    Model *model;
    const Frame *frame;
} Resetting;

static void reset_row(const Grid *grid, const void *arg, int y)
{
    const Resetting *r = arg;
    for (int x = 0; x < grid->width; x++)
        sdr_reset_cell(r->model, r->frame, x, y);
}

void sdr_model_reset(Model *model, const Grid *grid, const Frame *frame)
{
    sdr_each_row(grid, reset_row, &(Resetting){model, frame});
    model->light = (Coefficients){0};
    for (int k = 0; k < model->rank; k++)
        sdr_seed_direction(model, grid, k);
    model->updates = 0;
    model->edits++;
}
