/* --help and --help-all, from a command's table. */
#ifndef SUNDER_CLI_OPTIONS_HELP_H
#define SUNDER_CLI_OPTIONS_HELP_H

#include "option.h"

/* `defaults` is the command's struct. Without `all`, only the common options, if it marks any. */
void help_print(FILE *out, const Command *command, const void *defaults, bool all);

#endif
