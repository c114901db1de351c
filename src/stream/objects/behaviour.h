/* Tells things that move from all else that shows in a mask. Snow lives a frame or two, or falls.
 * A digit or a smear appears and stands. A web returns to where it was. A far walker is small, but
 * goes somewhere. */
#ifndef SUNDER_STREAM_OBJECTS_BEHAVIOUR_H
#define SUNDER_STREAM_OBJECTS_BEHAVIOUR_H

#include "stream/core/stages.h"
#include "stream/objects/recurrence.h"
#include "stream/objects/showers.h"
#include "stream/objects/tracker.h"

/* Of the settings. Up to these, a smaller or a quicker thing counts if it travels. */
#define DEFAULT_MIN_AREA 0.0005
#define DEFAULT_MIN_LENGTH 0.3

typedef struct Behaviour {
    Stages stages;
    double min_area, min_length; /* of the settings */
    Recent recent;
    Shower shower;
    Recurrence recurrence;
} Behaviour;

/* The things of one frame that count as motion. */
typedef struct Verdict {
    int area;         /* cells; 0 without any */
    Rect box, extent; /* around them now, and ever since they set off */
    double since;     /* when the first did */
    float lasted;     /* seconds of motion that the best of them stands for */
    double undecided; /* when the first set off that may yet count */
} Verdict;

void sdr_behaviour_init(Behaviour *behaviour, const Grid *grid, Arena *arena,
                        const SunderSettings *settings, Stages stages);

/* Judges the tracker's latest frame. The
 * warp leads from the model to the frame. Nothing is proved while the model is `unsure`. */
Verdict sdr_judge(Behaviour *behaviour, Tracker *tracker, const Sight *sight, const Fitted *in,
                  const Warp *warp, bool unsure);

#endif
