/* The objects of one frame, as the outputs get them. */
#ifndef SUNDER_CLI_EVENTS_TRACKS_H
#define SUNDER_CLI_EVENTS_TRACKS_H

#include <libavutil/buffer.h>

#include "event.h"

typedef struct TrackedObject {
    int64_t id; /* the `object` of its events */
    SunderBox box;
    bool hidden; /* the box is inferred */
    Trail trail; /* up to this frame */
} TrackedObject;

typedef struct Tracks {
    int64_t frame; /* from 1, at --start */
    double time, epoch;
    int count;
    TrackedObject objects[];
} Tracks;

/* They travel in a buffer that nobody changes. NULL stands for a frame without objects. */
static inline const Tracks *tracks_in(const AVBufferRef *buffer)
{
    static const Tracks none;
    return buffer ? (const Tracks *)buffer->data : &none;
}

/* One object's box, as an EVENT_TRACK. */
static inline Event tracks_event(const Tracks *tracks, int index)
{
    const TrackedObject *object = &tracks->objects[index];
    return (Event){
        EVENT_TRACK,        tracks->time,           .epoch = tracks->epoch,  .object = object->id,
        .box = object->box, .frame = tracks->frame, .hidden = object->hidden};
}

#endif
