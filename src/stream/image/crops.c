#include "stream/image/crops.h"

static bool meet(Crop a, Crop b)
{
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

void sdr_crops_add(Crops *crops, const Grid *grid, Crop crop)
{
    crop = (Crop){imax(crop.left, 0) & -ROW_STEP, imax(crop.top, 0),
                  imin((crop.right + ROW_STEP - 1) & -ROW_STEP, grid->width),
                  imin(crop.bottom, grid->height)};
    for (int i = crops->count - 1; i >= 0; i--) {
        const Crop other = crops->list[i];
        if (!meet(crop, other) && crops->count < MOST_CROPS)
            continue;
        crop = (Crop){imin(crop.left, other.left), imin(crop.top, other.top),
                      imax(crop.right, other.right), imax(crop.bottom, other.bottom)};
        crops->list[i] = crops->list[--crops->count];
        i = crops->count;
    }
    crops->list[crops->count++] = crop;
}

bool sdr_crops_have_row(const Crops *crops, Crop other, int y)
{
    for (const Crop *crop = crops->list; crop < crops->list + crops->count; crop++)
        if (crop->left <= other.left && crop->right >= other.right && crop->top <= y &&
            y < crop->bottom)
            return true;
    return false;
}

Grid sdr_crop_grid(const Grid *grid, Crop crop)
{
    Grid cropped = *grid;
    cropped.left = crop.left;
    cropped.top = crop.top;
    cropped.width = crop.right - crop.left;
    cropped.height = crop.bottom - crop.top;
    return cropped;
}
