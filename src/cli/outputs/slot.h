/* What travels from the reader through the separator to the outputs. */
#ifndef SUNDER_CLI_OUTPUTS_SLOT_H
#define SUNDER_CLI_OUTPUTS_SLOT_H

#include "cli/events/tracks.h"
#include "video/layers.h"

/* One frame. Slots are made once per input and go round; a layer that no output needs stays empty.
 */
typedef struct Slot {
    AVFrame *layers[LAYER_COUNT];
    unsigned wanted; /* the layers of this frame: a page wants some only now and then */
    int64_t pts;
    int64_t skipped;          /* frames just before it that --quick has passed over */
    int64_t dropped, damaged; /* in the input so far */
    double epoch;             /* as in an Event */
    double time;              /* seconds */
    double arrival;           /* clock_now() when its data was read */
    double delay;             /* seconds from then to its result */
    SunderBox box;            /* around the motion */
    int64_t area;             /* of the foreground */
    double undecided;         /* an event may yet be dated back to this time */
    int rank;
    AVBufferRef *tracks; /* its objects as far as they are known by now, to draw: tracks_in() */
} Slot;

typedef enum ItemKind {
    ITEM_FRAME = 1,
    ITEM_EVENT = 2,
    ITEM_CHECKPOINT = 4, /* what outlasts the run: now and then from a live input, and at the end */
    ITEM_GLANCE = 8,     /* a key frame for --quick to judge; it reaches no output */
    ITEM_TRACKS = 16,    /* the final objects of an earlier frame, if it has any */
} ItemKind;

/* A frame, or something in its place between the frames. */
typedef struct Item {
    ItemKind kind;
    Slot *slot;          /* of a frame */
    Event event;         /* of an event */
    AVBufferRef *tracks; /* of ITEM_TRACKS: tracks_in() */
    AVBufferRef *model;  /* of a checkpoint, if it is to be saved */
    AVFrame *background; /* the same for the still */
    bool last;           /* no checkpoint follows */
} Item;

static inline void item_release(Item *item)
{
    av_buffer_unref(&item->tracks);
    av_buffer_unref(&item->model);
    av_frame_free(&item->background);
}

/* A set of layers. */
static inline unsigned layer_bit(Layer layer)
{
    return 1U << layer;
}

/* With those that they are drawn from. */
static inline unsigned layers_needed(unsigned layers)
{
    if (layers & (layer_bit(LAYER_FOREGROUND) | layer_bit(LAYER_OVERLAY)))
        layers |= layer_bit(LAYER_INPUT) | layer_bit(LAYER_MASK);
    if (layers & layer_bit(LAYER_BACKGROUND)) /* for its fine detail */
        layers |= layer_bit(LAYER_INPUT);
    return layers;
}

static inline void slot_clear(Slot *slot)
{
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        av_frame_unref(slot->layers[layer]);
    av_buffer_unref(&slot->tracks);
}

static inline SunderPicture picture_of(const AVFrame *frame)
{
    return (SunderPicture){{frame->data[0], frame->data[1], frame->data[2]},
                           {frame->linesize[0], frame->linesize[1], frame->linesize[2]}};
}

#endif
