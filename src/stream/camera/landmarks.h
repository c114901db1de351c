/* Fits a warp to a few hundred points of the background, on one level of its pyramid. */
#ifndef SUNDER_STREAM_CAMERA_LANDMARKS_H
#define SUNDER_STREAM_CAMERA_LANDMARKS_H

#include "stream/image/crops.h"
#include "stream/image/warp.h"

enum { MAX_LANDMARKS = 1024 };

/* The strongest gradient in each block. */
typedef struct Landmarks {
    int count, blocks;
    Point place[MAX_LANDMARKS], gradient[MAX_LANDMARKS];
    float level[MAX_LANDMARKS];
} Landmarks;

/* One level of the frame's pyramid, with the landmarks to look for in it. */
typedef struct Level {
    const Plane *plane;
    const Landmarks *marks;
    float density; /* entries to a cell */
} Level;

typedef struct Estimate {
    Warp warp;
    float gain; /* share by which the frame's contrast is higher than the background's */
} Estimate;

typedef struct Ballot {
    float ayes, noes;         /* shares of the landmarks that clearly prefer one estimate */
    float proposed, standing; /* the median residual of each */
} Ballot;

void sdr_pick_landmarks(Landmarks *marks, const Plane *plane, Crop within);

/* Leaves and waves move by themselves, and all one way in a gust. `unrest` is the model's, and the
 * landmarks' level has `density` entries to a cell. */
void sdr_find_firm_landmarks(Landmarks *firm, const Landmarks *marks, const Plane *unrest,
                             float density);

/* One step of Gauss and Newton. Returns how far it moved, in entries of the level. */
float sdr_improve_estimate(Estimate *estimate, const Dsp *dsp, const Level *level, bool coarsest);

Ballot sdr_poll_landmarks(const Level *level, const Estimate *proposed, const Estimate *standing);

/* Of the landmarks that the warp keeps in view, or of half of all, the share that the frame shows.
 */
float sdr_share_shown(const Level *level, const Warp *warp);

#endif
