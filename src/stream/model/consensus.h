/* The picture that the columns of a survey agree on. A majority is not enough: somebody may stand
 * there, or pass, for most of the time. But only the background rests, and comes back unchanged. So
 * each patch takes the column that was stillest and most alike to other still ones, much as LaBGen
 * (Laugraud, Pierard and Van Droogenbroeck) picks by motion, and then the median of its like. */
#ifndef SUNDER_STREAM_MODEL_CONSENSUS_H
#define SUNDER_STREAM_MODEL_CONSENSUS_H

#include "stream/image/scratch.h"
#include "stream/model/window.h"

/* Room for the work, in the window's blocks. */
typedef struct Consensus {
    Plane (*blocks)[CHANNELS];   /* of each column, and one more for the best */
    Plane *textures, *distances; /* of each column's patches; the second from its next frame, then
                                    from the best */
    Plane raw, pooled, best_motion;
    float *stillness, *support; /* a plane of each for every column */
    uint8_t *wide;              /* a row of flags for every column, in pixels */
} Consensus;

void sdr_consensus_init(Consensus *consensus, const Grid *grid, Arena *arena, const Window *window);

/* Sets the newest column's motion from a frame just after it. False if the two are as good as the
 * same. */
bool sdr_measure_stillness(Window *window, const Grid *grid, const Frame *next, Plane *spare);

/* Hides, in each column, the patches that differ from the consensus, and sets their judgement. */
void sdr_find_consensus(Window *window, Consensus *consensus, const Grid *grid);

/* The median of what the columns do not hide. Its pixels are left alone if they have none. */
void sdr_window_median(Frame *median, Consensus *consensus, const Grid *grid, const Window *window);

#endif
