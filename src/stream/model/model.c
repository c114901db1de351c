#include "stream/model/model.h"

#include <math.h>
#include <string.h>

void sdr_model_init(Model *model, const Grid *grid, Arena *arena, int rank)
{
    model->rank = rank;
    /* An odd number of cache lines, so that the fields of a cell fall in different cache sets. */
    model->pitch = (grid->width + 31) / 32 * 32 + 16;
    const size_t entries = (size_t)model->pitch * (size_t)grid->height;
    model->fields = sdr_arena_alloc(arena, entries, (size_t)field_count(rank) * sizeof(float));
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
    memcpy(to->fields, from->fields, entries * (size_t)field_count(from->rank) * sizeof(float));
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
            const int excess = plane_row(&frame->luma, row)[column] - cell;
            detail_row_out(model, row)[column] =
                (int16_t)(excess * (1 << DETAIL_BITS) / (cell + DETAIL_FLOOR));
        }
}

void sdr_reset_cell(Model *model, const Frame *frame, int x, int y)
{
    static const float START[FIELD_DIRECTIONS] = {
        [FIELD_LUMA_NOISE] = 9, [FIELD_CHROMA_NOISE] = 2, [FIELD_TEXTURE_NOISE] = 9,
        [FIELD_JITTER] = 2,     [FIELD_SEEN] = 0.04f,
    };
    for (int f = CHANNELS; f < FIELD_DIRECTIONS; f++)
        field_row_out(model, f, y)[x] = START[f];
    for (int c = 0; c < CHANNELS; c++) {
        field_row_out(model, FIELD_MEAN + c, y)[x] = plane_row(&frame->cells[c], y)[x];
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
    const float *top = field_row(model, direction_field(k, 0), 0);
    for (int y = 0; y < grid->height; y++) {
        float *luma = field_row_out(model, direction_field(k, 0), y);
        memset(luma, 0, CHANNELS * (size_t)model->pitch * sizeof *luma);
        for (int x = 0; x < grid->width; x++) {
            if (upright ? x : y)
                luma[x] = upright ? luma[0] : top[x];
            else
                luma[x] = (float)M_SQRT2 * cosf(turn * (float)(x + y));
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
