/* Zones and lines, and when an object has passed them. A passage counts once the object is well
 * clear of the border or has stayed across it, so that dithering there adds nothing. */
#ifndef SUNDER_STREAM_OBJECTS_PASSAGES_H
#define SUNDER_STREAM_OBJECTS_PASSAGES_H

#include "stream/core/event_queue.h"
#include "stream/objects/rect.h"
#include "sunder/objects.h"

/* In pixels of the input, like all else here. */
typedef struct Borders {
    int width, height;
    const uint8_t *zones[SUNDER_MAX_ZONES]; /* a bit for each pixel */
    Point lines[SUNDER_MAX_LINES][2];
    int zone_count, line_count;
} Borders;

/* How one object stands to one border. */
typedef struct Standing {
    int owed;     /* a passage that is not yet counted: into a zone or to the right is positive */
    double since; /* when that was made */
    SunderBox box;
    bool inside;    /* the zone, as far as has been counted */
    bool lingering; /* it has not been clear of the border since the last count */
    Point clear;    /* where it was last well outside the zone */
} Standing;

typedef struct Passages {
    int64_t object;
    bool placed;
    Point place;
    Standing zones[SUNDER_MAX_ZONES], lines[SUNDER_MAX_LINES];
} Passages;

SunderStatus sdr_add_zone(Borders *borders, Arena *arena, const uint8_t *mask, ptrdiff_t stride);
SunderStatus sdr_add_line(Borders *borders, Point from, Point to);

/* Takes the object's next box. */
void sdr_pass(Passages *passages, EventQueue *events, const Borders *borders, SunderBox box,
              double time);

/* Counts what is owed, and leaves all zones. The box and the time are the object's last. */
void sdr_pass_away(Passages *passages, EventQueue *events, const Borders *borders, SunderBox box,
                   double time);

#endif
