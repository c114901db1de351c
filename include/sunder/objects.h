/* Who went where: objects with identities, and the zones and lines that they pass.
 *
 *     sunder_track(sunder, SUNDER_FILE_DELAY);
 *     sunder_add_line(sunder, 100, 0, 100, 480);
 *     ...
 *     // after every sunder_receive(), and after sunder_flush():
 *     while (sunder_next_tracks(sunder, &tracks) == SUNDER_OK)
 *         for (int i = 0; i < tracks->count; i++)
 *             print(tracks->index, tracks->objects[i]->id, tracks->objects[i]->box);
 *     while (sunder_next_event(sunder, &event) == SUNDER_OK)
 *         crossings += event->type == SUNDER_EVENT_LINE_CROSS;
 *
 * An object's place is the middle of its box's lower edge.
 */
#ifndef SUNDER_OBJECTS_H
#define SUNDER_OBJECTS_H

#include "sunder.h"

#ifdef __cplusplus
extern "C" {
#endif

#define SUNDER_MAX_OBJECTS 256 /* followed at once; further ones wait until there is room */
#define SUNDER_MAX_ZONES 32
#define SUNDER_MAX_LINES 32
#define SUNDER_MAX_PATH 32  /* places */
#define SUNDER_MAX_HELD 512 /* frames that a delay holds back */

#define SUNDER_CAMERA_DELAY 1.0 /* seconds */
#define SUNDER_FILE_DELAY 10.0  /* seconds */

typedef struct SunderObject {
    int64_t id; /* from 1; never used again in this stream */
    SunderBox box;
    int hidden;   /* not 0 if it is out of sight, so that its box is inferred */
    double start; /* when it was first seen */

    /* Its way so far, from its first place to this one, thinned to SUNDER_MAX_PATH places. */
    const SunderPlace *path;
    int path_length;
} SunderObject;

/* The objects of one frame, in the order of their ids. */
typedef struct SunderTracks {
    int64_t index; /* as in the frame's result */
    double time;
    int count;
    const SunderObject *const *objects;
} SunderTracks;

/* Before the first frame: asks for objects and their events. A frame's tracks and events are held
 * back for `delay` seconds of footage, or until sunder_flush(). Meanwhile they gain the frames in
 * which an object was not yet trusted, and those in which it was out of sight. Identities, masks
 * and motion events do not depend on the delay. */
SUNDER_API SunderStatus sunder_track(Sunder *sunder, double delay);

/* After sunder_track() and before the first frame. Zones are numbered from 0 in the order of the
 * calls, and so are lines. A zone is where `mask`, of the input's size, is not 0; a line ends at
 * its two points. SUNDER_ERR_ARGUMENT for an empty zone or a line without length. */
SUNDER_API SunderStatus sunder_add_zone(Sunder *sunder, const uint8_t *mask, ptrdiff_t stride);
SUNDER_API SunderStatus sunder_add_line(Sunder *sunder, double x0, double y0, double x1, double y1);

/* The objects of the latest result as they are known now, without delay, for drawing. Valid until
 * the next call on the stream. */
SUNDER_API SunderStatus sunder_current_tracks(Sunder *sunder, const SunderTracks **tracks);

/* The final tracks of the next frame, or SUNDER_AGAIN. Every frame has them, in order; those not
 * fetched by the next sunder_receive() that gives a result are lost. Valid until the next call on
 * the stream. */
SUNDER_API SunderStatus sunder_next_tracks(Sunder *sunder, const SunderTracks **tracks);

#ifdef __cplusplus
}
#endif

#endif
