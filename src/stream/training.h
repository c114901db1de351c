/* Makes the model from the columns of a survey. As in DECOLOR (Zhou, Yang and Yu), masks and
 * low-rank fit take turns: the consensus gives masks, the solve leaves those out, and its
 * background gives better masks, under which the noise is learned. */
#ifndef SUNDER_STREAM_TRAINING_H
#define SUNDER_STREAM_TRAINING_H

#include "stream/separator.h"

/* Replaces the model. The survey was `cut_short` if the camera left its view. */
void sdr_train_first(Separator *s, bool cut_short);

/* Corrects the model of a stream under way, and keeps its clocks. */
void sdr_train_further(Separator *s);

#endif
