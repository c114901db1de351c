/* --background, --foreground, --mask and --overlay, as a video or as numbered images. */
#ifndef SUNDER_CLI_OUTPUTS_LAYER_VIDEO_H
#define SUNDER_CLI_OUTPUTS_LAYER_VIDEO_H

#include "output.h"

extern const OutputType layer_video_output;

#endif
