/* The window mode: a batch of frames joins the window, and its solve gives their backgrounds. */
#ifndef SUNDER_STREAM_MODE_WINDOW_H
#define SUNDER_STREAM_MODE_WINDOW_H

#include "stream/separator.h"

void sdr_solve_batch(Separator *s, Input *inputs, int count);

/* Then, for each frame of the batch in turn. */
void sdr_answer_solved(Separator *s, const Input *input);

#endif
