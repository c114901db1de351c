/* Carries the model along with a camera that pans or zooms. Frames are moved onto the model while
 * the camera only shakes; the model itself moves, and blurs a little, only once it is left behind.
 */
#ifndef SUNDER_STREAM_CAMERA_FOLLOW_H
#define SUNDER_STREAM_CAMERA_FOLLOW_H

#include "stream/image/scratch.h"
#include "stream/image/warp.h"
#include "stream/model/background.h"

typedef struct Camera {
    Warp warp;    /* from the model to the latest frame */
    Warp drift;   /* its recent mean */
    float shake;  /* how unsure the alignment is, 0..1 */
    Point speed;  /* its recent mean, in widths of the picture a second */
    float *copy;  /* room for one field */
    float roving; /* seconds for which it counts as on its way, since the model last had to move */
} Camera;

void sdr_camera_init(Camera *camera, const Grid *grid, Arena *arena);

/* The camera is at rest on the model. */
void sdr_camera_reset(Camera *camera);

/* Takes the warp of a frame `seconds` after the last, and returns the step between them. */
Warp sdr_camera_step(Camera *camera, const Grid *grid, const Warp *warp, float seconds);

/* Widths of the picture a second, or 0 unless it turns too quickly for its masks to be trusted. */
float sdr_camera_slew(const Camera *camera);

/* Adds that step to the drift, and tells whether the model has been left behind. */
bool sdr_camera_adrift(Camera *camera, const Grid *grid, float seconds);

/* A slight warp is free to wander, since the model learns wherever frames are put. This holds it
 * back a little, so that the model creeps to where the camera rests, and frames need not move. */
void sdr_camera_settle(Camera *camera, const Grid *grid);

/* Moves the model, its last background and the `hidden` flags onto a frame that is not warped, and
 * leaves in the camera's warp the fraction of a cell that remains. New ground starts from that
 * frame. */
void sdr_move_model(Model *model, Background *background, Plane *hidden, Camera *camera,
                    const Grid *grid, const Frame *frame, Scratch *scratch);

#endif
