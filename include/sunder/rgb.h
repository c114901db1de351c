/* Converts between packed RGB or BGR pixels and the pictures of sunder.h.
 *
 *     sunder_from_rgb(&picture, pixels, 3 * width, SUNDER_PACKED_BGR, width, height);
 *     sunder_send(sunder, &picture, seconds);
 *
 * The picture is BT.601 in the limited range, as most video is. Its chroma is the mean of 2x2
 * pixels. Every machine gives the same bytes, and any thread may call these at any time.
 */
#ifndef SUNDER_RGB_H
#define SUNDER_RGB_H

#include "sunder.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The order of a pixel's bytes in memory. Alpha is ignored, and written as 255. */
typedef enum SunderPacking {
    SUNDER_PACKED_RGB,
    SUNDER_PACKED_BGR,
    SUNDER_PACKED_RGBA,
    SUNDER_PACKED_BGRA,
} SunderPacking;

/* The caller allocates both sides, which must not overlap; the picture has all three planes. Each
 * side is 1..SUNDER_MAX_SIDE pixels. `stride` is in bytes and may be negative. */
SUNDER_API SunderStatus sunder_from_rgb(const SunderPicture *picture, const uint8_t *pixels,
                                        ptrdiff_t stride, SunderPacking packing, int width,
                                        int height);
SUNDER_API SunderStatus sunder_to_rgb(const SunderPicture *picture, uint8_t *pixels,
                                      ptrdiff_t stride, SunderPacking packing, int width,
                                      int height);

#ifdef __cplusplus
}
#endif

#endif
