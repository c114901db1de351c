/* Whether a blob of the mask is motion, as far as events go. */
#ifndef SUNDER_STREAM_OBJECTS_MOTION_H
#define SUNDER_STREAM_OBJECTS_MOTION_H

#include "stream/mask/origins.h"

typedef enum Motion {
    MOTION_NONE,  /* it has not changed since it was found: it was there from the start */
    MOTION_FAINT, /* it may begin an event, but makes one only once it travels */
    MOTION_PLAIN,
} Motion;

Motion sdr_motion_of(const Fitted *in, const Origins *origins, const Blob *blob);

#endif
