/* The program's commands. */
#ifndef SUNDER_CLI_COMMANDS_H
#define SUNDER_CLI_COMMANDS_H

#include "cli/options/parser.h"

extern const Command separate_command; /* runs when no other is named */
extern const Command decompose_command, solvers_command;
extern const Command plan_command, merge_command, completion_command;

extern const Command *const commands[]; /* all of them, then NULL */

/* The names of rpca.h's solvers, as an option's choices. */
const char *solver_choice(int index);

#endif
