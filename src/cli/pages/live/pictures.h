/* The latest picture of each layer, between the outputs' thread and the viewers'. That thread only
 * leaves references. A viewer's thread encodes, once for all who want the same picture. */
#ifndef SUNDER_CLI_PAGES_LIVE_PICTURES_H
#define SUNDER_CLI_PAGES_LIVE_PICTURES_H

#include <libavutil/buffer.h>

#include "video/layers.h"

typedef struct Pictures Pictures;

/* What a viewer asks for. */
typedef struct PictureRequest {
    Layer layer;
    bool full_size; /* otherwise at most 720p */
    int64_t after;  /* the number of the picture that it has, or 0 */
} PictureRequest;

Pictures *pictures_new(void);
void pictures_free(Pictures **pictures);

/* The layers that somebody has asked for of late, as bits. From any thread; never waits. */
unsigned pictures_wanted(Pictures *pictures);

/* Takes a frame's layers, of which some may be empty. It never waits, and leaves the frame out
 * instead. */
void pictures_offer(Pictures *pictures, AVFrame *const layers[LAYER_COUNT]);

/* Waits a moment for a JPEG of a frame that is new to the viewer, and moves `after` on to it.
 * Otherwise NULL. */
AVBufferRef *pictures_await(Pictures *pictures, PictureRequest *request);

/* The JPEGs that have been made. */
int64_t pictures_encoded(Pictures *pictures);

/* Ends every wait, and makes the next ones fail at once. */
void pictures_stop(Pictures *pictures);
bool pictures_are_stopped(Pictures *pictures);

#endif
