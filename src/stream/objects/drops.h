/* Takes rain and snow out of the mask. The tracker has to see them first: it is what knows a
 * shower. */
#ifndef SUNDER_STREAM_OBJECTS_DROPS_H
#define SUNDER_STREAM_OBJECTS_DROPS_H

#include "stream/mask/mask.h"
#include "stream/objects/showers.h"
#include "stream/objects/tracker.h"

/* The warp leads from the mask to the tracks. Returns whether the mask has changed. */
bool sdr_wipe_drops(Mask *mask, const Fitted *in, const Shower *shower, const Tracker *tracker,
                    const Warp *warp);

#endif
