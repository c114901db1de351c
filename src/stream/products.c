#include "stream/products.h"

#include <string.h>

enum { BLANK_SCORE = NEUTRAL - CERTAIN };

void sdr_products_init(Products *now, const Grid *grid, const Model *model, Arena *arena)
{
    Plane *const planes[] = {&now->evidence.score, &now->evidence.margin, &now->shadows,
                             &now->mask.cells,     &now->mask.voted,      &now->ghosts.cells,
                             &now->hidden};
    for (size_t i = 0; i < sizeof planes / sizeof(Plane *); i++)
        *planes[i] = grid_plane(grid, arena);
    if (!arena->failed)
        sdr_plane_fill(&now->evidence.score, BLANK_SCORE);
    now->aligned = sdr_frame_new(arena, grid->width, grid->height);
    sdr_local_light_init(&now->local_light, arena, model);
    sdr_background_init(&now->background, grid, arena);
    now->mask.calm_rows = sdr_arena_alloc(arena, (size_t)grid->height, sizeof(int));
    sdr_blobs_init(&now->mask.blobs, arena, grid->width, grid->height);
    now->fitted = (Fitted){grid, model, &now->aligned, &now->background, {0, 0}, 1};
}

void sdr_products_wipe(Products *now)
{
    const Crops *crops = &now->written;
    for (const Crop *crop = crops->list; crop < crops->list + crops->count; crop++)
        for (int y = crop->top; y < crop->bottom; y++) {
            const size_t n = (size_t)(crop->right - crop->left);
            memset(plane_row_out(&now->shadows, y) + crop->left, 0, n);
            if (sdr_crops_have_row(&now->screening.crops, *crop, y))
                continue; /* the other two are written anew */
            memset(plane_row_out(&now->evidence.score, y) + crop->left, BLANK_SCORE, n);
            memset(plane_row_out(&now->mask.cells, y) + crop->left, 0, n);
        }
    now->written = now->screening.crops;
}

bool sdr_crop_products(Cropped *c, const Products *now, const Scratch *scratch, int index)
{
    if (index == now->screening.crops.count)
        return false;
    const Fitted *whole = &now->fitted;
    const Grid *grid = &c->grid;
    c->grid = sdr_crop_grid(whole->grid, now->screening.crops.list[index]);
    for (int i = 0; i < CHANNELS; i++) {
        c->frame.cells[i] = crop_plane(grid, &whole->frame->cells[i]);
        c->background.cells[i] = crop_plane(grid, &now->background.cells[i]);
    }
    c->background.difference = crop_plane(grid, &now->background.difference);
    c->in = (Fitted){grid, whole->model, &c->frame, &c->background, whole->misfit, whole->unit};
    c->evidence =
        (Evidence){crop_plane(grid, &now->evidence.score), crop_plane(grid, &now->evidence.margin)};
    c->shadows = crop_plane(grid, &now->shadows);
    c->mask = (Mask){.cells = crop_plane(grid, &now->mask.cells),
                     .voted = crop_plane(grid, &now->mask.voted),
                     .calm_rows = now->mask.calm_rows};
    c->scratch.blobs = scratch->blobs;
    for (size_t i = 0; i < sizeof scratch->planes / sizeof(Plane); i++)
        c->scratch.planes[i] = crop_plane(grid, &scratch->planes[i]);
    return true;
}
