/* Passing over the frames in which nothing happens, so that they need not be decoded. For each key
 * frame, or about one frame a second, while the frames since the last one sent are kept back:
 *
 *     sunder_glance(sunder, &picture, time, &glance);
 *     if (glance->calm)
 *         sunder_skip(sunder, frames_kept_back);
 *     else
 *         send_frames_kept_back();
 *     sunder_send(sunder, &picture, time);
 *
 * After a glance that is not calm, send every frame, and go on glancing until one is. What comes
 * and goes among skipped frames is missed.
 */
#ifndef SUNDER_GLANCE_H
#define SUNDER_GLANCE_H

#include "sunder.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct SunderGlance {
    int calm;     /* not 0 if the frames since the last one sent may be skipped */
    int64_t area; /* pixels that have changed since the last glance, and not as they always do */
} SunderGlance;

/* Compares a picture with the background and with that of the last glance. `time` is not before the
 * last frame's. Nothing is learned of the background, and no result or layer depends on the call.
 * The answer is valid until the next glance.
 *
 * It is not calm before the first frame, if the latest result has motion, if a thing of any size
 * has come, gone or moved, or if the light or the view has changed. After sunder_track(), neither
 * is it while there is an object. A small place that keeps changing without any motion, as a clock
 * does, stops counting after a few glances.
 *
 * Ask again for the same time once the frames before it have been sent: if the change was slight
 * and has led to no motion, it is calm then. */
SUNDER_API SunderStatus sunder_glance(Sunder *sunder, const SunderPicture *picture, double time,
                                      const SunderGlance **glance);

/* This many frames are left out before the next one sent. They have no results, but the indices of
 * later results count them. A survey comes as much later as they lasted. */
SUNDER_API SunderStatus sunder_skip(Sunder *sunder, int64_t frames);

#ifdef __cplusplus
}
#endif

#endif
