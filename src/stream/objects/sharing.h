/* Divides a blob among the tracks that are in it. */
#ifndef SUNDER_STREAM_OBJECTS_SHARING_H
#define SUNDER_STREAM_OBJECTS_SHARING_H

#include "stream/objects/matching.h"
#include "stream/objects/sizes.h"

/* Places each of them, and notes those that are hidden. If the others have been hidden for long,
 * returns the one that is left, which has then seen the whole blob. `taken` is clear, and is left
 * so. */
Track *sdr_share_blob(Track **group, int count, Plane *taken, const Candidate *blob,
                      const Sizes *sizes, const Sight *sight);

#endif
