/* The .264 and .265 files of cheap cameras with HiChip's firmware. They are a row of blocks, each
 * with a header of a tag and three little-endian words:
 *
 *     HXVS, HXVT   width, height, 0            starts a file of H.264, or of H.265
 *     HXVF         size, milliseconds, type    video with start codes; a picture may take several
 *     HXAF         size, milliseconds, 0       4 bytes, and then A-law sound at 8 kHz
 *     HXFI         size, length, 0             an index, which a file that was cut short lacks */
#ifndef SUNDER_VIDEO_READ_HXVS_H
#define SUNDER_VIDEO_READ_HXVS_H

#include "own_format.h"

enum { HXVS_MAX_PICTURE_BYTES = 16 << 20 }; /* a larger block or picture is damage */

extern const OwnFormat hxvs_format;

#endif
