/* What ImageJ, OME and MetaMorph write on a TIFF's first page about the rest. */
#ifndef SUNDER_VIDEO_READ_TIFF_LAYOUT_H
#define SUNDER_VIDEO_READ_TIFF_LAYOUT_H

#include "tiff_page.h"

enum { TIFF_MAX_PAGES = 1 << 20 }; /* libtiff's own limit; those beyond it count as damage */

typedef struct TiffLayout {
    size_t pages;    /* 0 if unknown */
    size_t channels; /* at least 1 */
    size_t run;      /* pages in a row that are of one channel */
    double interval; /* seconds, or 0 */
} TiffLayout;

TiffLayout tiff_layout_read(TIFF *tiff, const TiffPage *page);

#endif
