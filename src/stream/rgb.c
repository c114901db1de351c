/* The calls of rgb.h: they check their arguments and walk the rows. */
#include "sunder/rgb.h"

#include "base/clamp.h"
#include "dsp/dsp.h"

static const Packing PACKINGS[] = {
    [SUNDER_PACKED_RGB] = {.size = 3, .red = 0},
    [SUNDER_PACKED_BGR] = {.size = 3, .red = 2},
    [SUNDER_PACKED_RGBA] = {.size = 4, .red = 0},
    [SUNDER_PACKED_BGRA] = {.size = 4, .red = 2},
};

static SunderStatus prepare(Dsp *dsp, const SunderPicture *picture, const uint8_t *pixels,
                            SunderPacking packing, int width, int height)
{
    if (!picture || !picture->data[0] || !picture->data[1] || !picture->data[2] || !pixels ||
        (unsigned)packing >= sizeof PACKINGS / sizeof *PACKINGS || imin(width, height) < 1)
        return SUNDER_ERR_ARGUMENT;
    if (imax(width, height) > SUNDER_MAX_SIDE)
        return SUNDER_ERR_LIMIT;
    sdr_dsp_init(dsp, SUNDER_CPU_AUTO);
    return SUNDER_OK;
}

/* The row of this plane that holds the pixels of line y. */
static uint8_t *row(const SunderPicture *picture, int plane, int y)
{
    return picture->data[plane] + (plane ? y / 2 : y) * picture->stride[plane];
}

SunderStatus sunder_from_rgb(const SunderPicture *picture, const uint8_t *pixels, ptrdiff_t stride,
                             SunderPacking packing, int width, int height)
{
    Dsp dsp;
    const SunderStatus status = prepare(&dsp, picture, pixels, packing, width, height);
    for (int y = 0; status == SUNDER_OK && y < height; y += 2) {
        const int below = imin(y + 1, height - 1);
        dsp.from_rgb((uint8_t *[]){row(picture, 0, y), row(picture, 0, below)}, row(picture, 1, y),
                     row(picture, 2, y),
                     (const uint8_t *[]){pixels + y * stride, pixels + below * stride},
                     PACKINGS[packing], width);
    }
    return status;
}

SunderStatus sunder_to_rgb(const SunderPicture *picture, uint8_t *pixels, ptrdiff_t stride,
                           SunderPacking packing, int width, int height)
{
    Dsp dsp;
    const SunderStatus status = prepare(&dsp, picture, pixels, packing, width, height);
    for (int y = 0; status == SUNDER_OK && y < height; y++)
        dsp.to_rgb(pixels + y * stride, row(picture, 0, y), row(picture, 1, y), row(picture, 2, y),
                   PACKINGS[packing], width);
    return status;
}
