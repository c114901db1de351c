/* The pixels of a TIFF's current page, as raw video without padding. */
#ifndef SUNDER_VIDEO_READ_TIFF_PAGE_H
#define SUNDER_VIDEO_READ_TIFF_PAGE_H

#include <libavutil/pixfmt.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <tiffio.h>

#define TIFF_MAX_CHUNK_BYTES (1 << 29) /* of a strip or tile: 8192 by 8192 at 64 bits a pixel */

typedef struct TiffPage {
    uint32_t width, height;
    uint16_t bits, samples; /* of a sample, and of them in a pixel */
    uint16_t sample_format, photometric, planar, compression;
    enum AVPixelFormat pixel_format; /* that it is read as */
} TiffPage;

/* False if it cannot be read, or is larger than the library's limits. */
bool tiff_page_describe(TIFF *tiff, TiffPage *page);

/* `pixels` has room for a picture in page->pixel_format. */
bool tiff_page_read(TIFF *tiff, const TiffPage *page, uint8_t *pixels);

/* For pages that follow the first without a directory of their own: the bytes of each, or 0 if
 * this one is not stored in one plain piece. */
size_t tiff_page_plain_bytes(TIFF *tiff, const TiffPage *page);

/* Converts those bytes, and may change them. */
void tiff_page_convert(TIFF *tiff, const TiffPage *page, uint8_t *stored, uint8_t *pixels);

#endif
