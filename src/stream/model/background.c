#include "stream/model/background.h"

#include <string.h>

#include "stream/image/blobs.h"

void sdr_background_init(Background *background, const Grid *grid, Arena *arena)
{
    for (int c = 0; c < CHANNELS; c++)
        background->cells[c] = grid_plane(grid, arena);
    for (int i = 0; i < 2; i++)
        background->bounds[i] = grid_plane(grid, arena);
    background->difference = grid_plane(grid, arena);
}

typedef struct Prediction {
    Fitted in;
    const LocalLight *local;
    Background *out;
} Prediction;

static void predict_row(const Grid *grid, const void *arg, int y)
{
    const Prediction *p = arg;
    const CellRow row = cell_row(&p->in, y);
    const float *gains[2];
    const float mix = sdr_local_gains(gains, p->local, grid, y);
    uint8_t *out[CHANNELS];
    for (int c = 0; c < CHANNELS; c++)
        out[c] = plane_row_out(&p->out->cells[c], y);
    grid->dsp.predict(&row, &p->in.model->light, gains, mix, out);
    extend_row(&p->out->cells[0], y);
}

void sdr_predict(Background *background, const Grid *grid, const Model *model,
                 const LocalLight *local, const Frame *frame)
{
    sdr_each_row(grid, predict_row,
                 &(Prediction){{grid, model, frame, background, {0, 0}, 1}, local, background});
}

void sdr_repaint(Background *background, const Frame *frame, const Plane *cells)
{
    for (int y = 0; y < cells->height; y++)
        for (Run run = {0}; sdr_next_run(&run, plane_row(cells, y), cells->width, 255);)
            for (int c = 0; c < CHANNELS; c++)
                memcpy(plane_row_out(&background->cells[c], y) + run.start,
                       plane_row(&frame->cells[c], y) + run.start, (size_t)(run.end - run.start));
}
