/* A folder or a pattern of image files, as one video. Its codec may change from image to image. */
#ifndef SUNDER_VIDEO_READ_IMAGES_H
#define SUNDER_VIDEO_READ_IMAGES_H

#include "own_format.h"

extern const OwnFormat images_format;

#endif
