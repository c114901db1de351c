/* `sunder decompose` and `sunder solvers`. */
#ifndef SUNDER_CLI_DECOMPOSE_COMMAND_H
#define SUNDER_CLI_DECOMPOSE_COMMAND_H

#include "cli/options/parser.h"

extern const Command decompose_command, solvers_command;

#endif
