/* From a frame's mask to its result, its objects and its events. */
#ifndef SUNDER_STREAM_DESCRIBE_H
#define SUNDER_STREAM_DESCRIBE_H

#include "stream/stream.h"

/* For the input that has just been separated. */
void sdr_describe(Sunder *sunder);

/* Ends the motion and the objects, at a break in the input. */
void sdr_describe_break(Sunder *sunder);

#endif
