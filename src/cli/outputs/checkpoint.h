/* --save-model, and --background as a still: each file is replaced whole at every checkpoint. */
#ifndef SUNDER_CLI_OUTPUTS_CHECKPOINT_H
#define SUNDER_CLI_OUTPUTS_CHECKPOINT_H

#include "output.h"

extern const OutputType model_output, still_output;

#endif
