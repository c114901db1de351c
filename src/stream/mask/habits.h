/* Where the picture keeps changing to no purpose, and by how much: a clock, a flag, leaves, rain.
 * Such a place hides only changes of about its own size, so a walker still shows in front of it. */
#ifndef SUNDER_STREAM_MASK_HABITS_H
#define SUNDER_STREAM_MASK_HABITS_H

#include "stream/image/blobs.h"
#include "stream/image/grid.h"

enum { HABIT_REPEATS = 3 }; /* idle changes that make a habit */

/* Of a block of cells. All are areas of blobs, in cells. */
typedef struct Habit {
    float largest[HABIT_REPEATS]; /* in falling order, fading */
    float latest;                 /* not yet known to have been idle */
} Habit;

typedef struct Habits {
    Habit *blocks;
    int width, height, side; /* blocks, and the cells to a block's side */
    float most;              /* cells: a larger change is never a habit */
} Habits;

void sdr_habits_init(Habits *habits, const Grid *grid, Arena *arena);

/* `seconds` after the last changes were noted: learns them if they turned out `idle`. */
void sdr_habits_settle(Habits *habits, bool idle, double seconds);

void sdr_habits_note(Habits *habits, const Blob *change);
bool sdr_is_habitual(const Habits *habits, const Blob *change);

#endif
