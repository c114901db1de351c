/* All the work for one frame of the stream, in any mode. */
#ifndef SUNDER_STREAM_ANSWER_H
#define SUNDER_STREAM_ANSWER_H

#include "stream/separator.h"

void sdr_answer(Separator *s, Input *input);

#endif
