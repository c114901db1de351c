/* `sunder [options] INPUT...`: the inputs one after another. */
#ifndef SUNDER_CLI_SEPARATE_SEPARATE_H
#define SUNDER_CLI_SEPARATE_SEPARATE_H

#include "cli/options/option.h"

extern const Command separate_command;

#endif
