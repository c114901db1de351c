#include "tiff_page.h"

#include <float.h>
#include <libavutil/common.h>
#include <libavutil/mem.h>
#include <math.h>
#include <string.h>

#include "sunder/sunder.h"

enum { MAX_SAMPLES = 64 }; /* in a pixel */

/* A strip or a tile, decoded: all samples of its pixels, or one. */
typedef struct Chunk {
    const uint8_t *bytes;
    size_t stride;
    uint32_t x, y, width, height; /* within the picture */
    int plane;
} Chunk;

static int channels_of(const TiffPage *page)
{
    return page->photometric == PHOTOMETRIC_RGB && page->samples >= 3 ? 3 : 1;
}

static bool is_planar(const TiffPage *page)
{
    return page->planar == PLANARCONFIG_SEPARATE;
}

/* Measurements keep their depth. Palettes, JPEG and the like are left to libtiff, as RGBA. */
static enum AVPixelFormat pixel_format_of(TIFF *tiff, const TiffPage *page)
{
    const bool wide = page->bits == 32 || page->bits == 64, rgb = channels_of(page) == 3;
    const bool whole = page->sample_format == SAMPLEFORMAT_UINT ||
                       (page->sample_format == SAMPLEFORMAT_INT && page->bits % 8 == 0);
    char reason[1024];
    if (page->photometric > PHOTOMETRIC_RGB)
        return TIFFRGBAImageOK(tiff, reason) ? AV_PIX_FMT_BGR32 : AV_PIX_FMT_NONE;
    if (whole && page->bits >= 1 && page->bits <= 8)
        return rgb ? AV_PIX_FMT_RGB24 : AV_PIX_FMT_GRAY8;
    if (whole && page->bits > 8 && page->bits <= 16)
        return rgb ? AV_PIX_FMT_RGB48 : AV_PIX_FMT_GRAY16;
    return wide && !rgb && (whole || page->sample_format == SAMPLEFORMAT_IEEEFP)
               ? AV_PIX_FMT_GRAYF32
               : AV_PIX_FMT_NONE;
}

bool tiff_page_describe(TIFF *tiff, TiffPage *page)
{
    *page = (TiffPage){.photometric = PHOTOMETRIC_MINISBLACK};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page->height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &page->photometric);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page->samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page->sample_format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &page->planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &page->compression);
    page->pixel_format = pixel_format_of(tiff, page);
    return page->pixel_format != AV_PIX_FMT_NONE && page->samples && page->samples <= MAX_SAMPLES &&
           page->width && page->width <= SUNDER_MAX_SIDE && page->height &&
           page->height <= SUNDER_MAX_SIDE && page->width * page->height <= SUNDER_MAX_PIXELS;
}

/* Of up to 16 bits. Signed ones are moved up by half their range. */
static unsigned whole_sample(const TiffPage *page, const uint8_t *row, size_t index)
{
    uint16_t value = 0;
    if (page->bits == 8)
        value = row[index];
    else if (page->bits == 16)
        memcpy(&value, row + 2 * index, sizeof value);
    else
        for (size_t bit = index * page->bits; bit < (index + 1) * page->bits; bit++)
            value = (uint16_t)(value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1));
    const unsigned top = (1U << page->bits) - 1;
    return value ^ (page->sample_format == SAMPLEFORMAT_INT ? top / 2 + 1 : 0) ^
           (page->photometric == PHOTOMETRIC_MINISWHITE ? top : 0);
}

static float wide_sample(const TiffPage *page, const uint8_t *row, size_t index)
{
    union {
        uint32_t u32;
        int32_t i32;
        float f32;
        uint64_t u64;
        int64_t i64;
        double f64;
    } as = {0};
    const bool is_64 = page->bits == 64;
    memcpy(&as, row + index * page->bits / 8, page->bits / 8);
    switch (page->sample_format) {
    case SAMPLEFORMAT_UINT: return is_64 ? (float)as.u64 : (float)as.u32;
    case SAMPLEFORMAT_INT: return is_64 ? (float)as.i64 : (float)as.i32;
    default: return is_64 ? (float)fmax(fmin(as.f64, FLT_MAX), -FLT_MAX) : as.f32;
    }
}

static void store_chunk(const TiffPage *page, const Chunk *chunk, void *pixels)
{
    const size_t channels = (size_t)channels_of(page);
    const size_t step = is_planar(page) ? 1 : page->samples, own = FFMIN(step, channels);
    for (size_t y = 0; y < chunk->height; y++) {
        const uint8_t *row = chunk->bytes + y * chunk->stride;
        const size_t start =
            ((chunk->y + y) * page->width + chunk->x) * channels + (size_t)chunk->plane;
        for (size_t x = 0; x < chunk->width; x++) {
            for (size_t c = 0; c < own; c++) {
                const size_t from = x * step + c, to = start + x * channels + c;
                if (page->bits > 16)
                    ((float *)pixels)[to] = wide_sample(page, row, from);
                else if (page->bits > 8)
                    ((uint16_t *)pixels)[to] = (uint16_t)whole_sample(page, row, from);
                else
                    ((uint8_t *)pixels)[to] =
                        (uint8_t)(whole_sample(page, row, from) << (8 - page->bits));
            }
        }
    }
}

static size_t row_bytes(const TiffPage *page, uint32_t width)
{
    return ((size_t)width * page->bits * (is_planar(page) ? 1 : page->samples) + 7) / 8;
}

static bool read_chunk(TIFF *tiff, const Chunk *chunk, uint8_t *bytes, tmsize_t size)
{
    const uint16_t plane = (uint16_t)chunk->plane;
    const tmsize_t count =
        TIFFIsTiled(tiff)
            ? TIFFReadTile(tiff, bytes, chunk->x, chunk->y, 0, plane)
            : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, chunk->y, plane), bytes, size);
    return count >= (tmsize_t)(chunk->stride * chunk->height);
}

bool tiff_page_read(TIFF *tiff, const TiffPage *page, uint8_t *pixels)
{
    const bool tiled = TIFFIsTiled(tiff);
    const tmsize_t size = tiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
    uint32_t width = page->width, height = page->height;
    if (tiled)
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
    TIFFGetField(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &height);
    height = FFMIN(height, page->height);
    if (size <= 0 || size > TIFF_MAX_CHUNK_BYTES || !width || !height)
        return false;
    if (page->pixel_format == AV_PIX_FMT_BGR32)
        return TIFFReadRGBAImageOriented(tiff, page->width, page->height, (void *)pixels,
                                         ORIENTATION_TOPLEFT, 1);

    uint8_t *bytes = av_mallocz((size_t)size);
    Chunk chunk = {bytes, .stride = row_bytes(page, width)};
    bool ok = bytes != NULL;
    for (; chunk.plane < (is_planar(page) ? channels_of(page) : 1); chunk.plane++) {
        for (chunk.y = 0; chunk.y < page->height; chunk.y += height) {
            for (chunk.x = 0; ok && chunk.x < page->width; chunk.x += chunk.width) {
                chunk.width = FFMIN(width, page->width - chunk.x);
                chunk.height = FFMIN(height, page->height - chunk.y);
                ok = read_chunk(tiff, &chunk, bytes, size);
                if (ok)
                    store_chunk(page, &chunk, pixels);
            }
        }
    }
    av_free(bytes);
    return ok;
}

size_t tiff_page_plain_bytes(TIFF *tiff, const TiffPage *page)
{
    const size_t size = row_bytes(page, page->width) * page->height;
    const bool plain = page->compression == COMPRESSION_NONE && !TIFFIsTiled(tiff) &&
                       page->pixel_format != AV_PIX_FMT_BGR32 &&
                       (page->samples == 1 || !is_planar(page));
    return plain && size <= TIFF_MAX_CHUNK_BYTES ? size : 0;
}

void tiff_page_convert(TIFF *tiff, const TiffPage *page, uint8_t *stored, uint8_t *pixels)
{
    const Chunk whole = {stored, row_bytes(page, page->width), 0, 0, page->width, page->height, 0};
    const tmsize_t count = (tmsize_t)page->width * page->height * page->samples;
    if (TIFFIsByteSwapped(tiff) && page->bits == 16)
        TIFFSwabArrayOfShort((void *)stored, count);
    else if (TIFFIsByteSwapped(tiff) && page->bits == 32)
        TIFFSwabArrayOfLong((void *)stored, count);
    else if (TIFFIsByteSwapped(tiff) && page->bits == 64)
        TIFFSwabArrayOfLong8((void *)stored, count);
    store_chunk(page, &whole, pixels);
}
