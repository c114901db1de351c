/* Most frames are much like the last one that was aligned and fitted. They borrow its alignment
 * and its background, and nothing of the model is read for them unless the screening asks. */
#ifndef SUNDER_STREAM_ROUTINE_H
#define SUNDER_STREAM_ROUTINE_H

#include "stream/camera/align.h"
#include "stream/model/steadiness.h"
#include "stream/products.h"

typedef struct Reference {
    bool usable;
    unsigned edits; /* of the model, once it had learned from that frame */
    float age;      /* seconds */
    Gauge gauge;
    Alignment alignment;
} Reference;

/* Takes the latest frame, which was aligned like this and has been separated. */
void sdr_set_reference(Reference *reference, const Products *now, const Alignment *alignment);

/* Whether the camera, the light and the model are as they were. If so, the frame has been screened.
 */
bool sdr_is_routine(Reference *reference, Products *now, const Frame *frame, float seconds);

/* Whether the latest frame has nothing that the model should learn from often. */
bool sdr_is_calm(const Products *now);

#endif
