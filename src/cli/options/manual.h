/* --help-man: the manual page, from the commands' tables. */
#ifndef SUNDER_CLI_OPTIONS_MANUAL_H
#define SUNDER_CLI_OPTIONS_MANUAL_H

#include "option.h"

/* One command's section. `defaults` is its struct. */
void manual_print_section(FILE *out, const Command *command, const void *defaults);

/* The whole page, on standard output. `commands` ends with NULL. */
void manual_print_page(const Command *const *commands);

#endif
