/* A URL that states no length may be a camera or a recording, and only its behaviour tells which.
 */
#ifndef SUNDER_VIDEO_READ_URL_KIND_H
#define SUNDER_VIDEO_READ_URL_KIND_H

#include "demuxer.h"

/* Whether it is HTTP of a kind that could be either. */
bool url_is_in_doubt(const Demuxer *demuxer);

/* Reads ahead until it slows to the pace of a camera, or has ended or run too far ahead for one. */
bool url_comes_like_a_recording(Demuxer *demuxer);

/* Reads ahead for as long as it sends what an earlier connection began with. */
bool url_starts_over(Demuxer *demuxer, const Opening *earlier);

#endif
