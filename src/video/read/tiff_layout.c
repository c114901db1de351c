#include "tiff_layout.h"

#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TAG_METAMORPH_PLANES = 33629 }; /* has an entry for each */

/* The number after `key`, from 0 to a billion; 0 if there is none. */
static double stated(const char *description, const char *key)
{
    const char *found = strstr(description, key);
    const double number = found ? strtod(found + strlen(key), NULL) : 0;
    return number > 0 && number <= 1e9 ? number : 0;
}

/* Either of ImageJ's units, or of OME's. */
static double unit_seconds(const char *text)
{
    return strstr(text, "\ntunit=ms") || strstr(text, " TimeIncrementUnit=\"ms\"")     ? 1e-3
           : strstr(text, "\ntunit=min") || strstr(text, " TimeIncrementUnit=\"min\"") ? 60
           : strstr(text, "\ntunit=h") || strstr(text, " TimeIncrementUnit=\"h\"")     ? 3600
                                                                                       : 1;
}

static void read_ome(TiffLayout *layout, const char *text, size_t samples)
{
    const char *order = strstr(text, " DimensionOrder=\"XY");
    layout->channels = (size_t)stated(text, " SizeC=\"") / samples;
    layout->interval = stated(text, " TimeIncrement=\"");
    for (const char *axis = order ? strchr(order, 'Y') + 1 : ""; *axis == 'Z' || *axis == 'T';
         axis++) {
        const double size = fmax(stated(text, *axis == 'Z' ? " SizeZ=\"" : " SizeT=\""), 1);
        layout->run = (size_t)fmin((double)layout->run * size, TIFF_MAX_PAGES);
    }
}

TiffLayout tiff_layout_read(TIFF *tiff, const TiffPage *page)
{
    TiffLayout layout = {.run = 1};
    const char *text = "";
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text);
    const TIFFField *planes = TIFFFindField(tiff, TAG_METAMORPH_PLANES, TIFF_ANY);
    if (av_strstart(text, "ImageJ=", NULL)) {
        layout.pages = (size_t)stated(text, "\nimages=");
        layout.channels = (size_t)stated(text, "\nchannels=");
        layout.interval = stated(text, "\nfinterval=");
    } else if (strstr(text, "<OME")) {
        read_ome(&layout, text, FFMAX(page->samples, 1));
    } else if (planes && TIFFFieldPassCount(planes) &&
               TIFFFieldReadCount(planes) == TIFF_VARIABLE2) {
        uint32_t count = 0;
        void *values;
        TIFFGetField(tiff, TAG_METAMORPH_PLANES, &count, &values);
        layout.pages = count;
    }
    layout.interval *= unit_seconds(text);
    if (layout.interval == 0 && stated(text, "\nfps=") > 0)
        layout.interval = 1 / stated(text, "\nfps=");
    layout.channels = FFMAX(layout.channels, 1);
    return layout;
}
