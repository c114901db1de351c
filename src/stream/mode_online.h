/* The online and hybrid modes: every frame is answered at once, from the online model. */
#ifndef SUNDER_STREAM_MODE_ONLINE_H
#define SUNDER_STREAM_MODE_ONLINE_H

#include "stream/separator.h"

/* All the work for one frame. */
void sdr_answer_online(Separator *s, Input *input);

#endif
