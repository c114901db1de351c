/* Streams from cameras carry their codec's headers in the packets, while files want them up front.
 */
#ifndef SUNDER_VIDEO_WRITE_EXTRADATA_H
#define SUNDER_VIDEO_WRITE_EXTRADATA_H

#include <libavcodec/bsf.h>

/* Runs a copy of `first` through a new bitstream filter, and gives `codec` the headers that it
 * finds, if any. Returns 0 or an AVERROR; free the filter in either case. */
int extradata_extract(AVBSFContext **filter, const char *name, AVCodecParameters *codec,
                      const AVPacket *first);

#endif
