/* The program's commands. */
#ifndef SUNDER_CLI_COMMANDS_H
#define SUNDER_CLI_COMMANDS_H

#include "cli/options/option.h"

/* The first runs when no other is named. NULL ends the list. */
extern const Command *const commands[];

extern const Command completion_command;

#endif
