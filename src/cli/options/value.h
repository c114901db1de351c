/* The values of options, from text and back. */
#ifndef SUNDER_CLI_OPTIONS_VALUE_H
#define SUNDER_CLI_OPTIONS_VALUE_H

#include "option.h"

/* Checks `text`, which must outlive the target, and stores it. The error lacks the option's name.
 */
bool value_set(const Option *option, void *target, const char *text, Error *error);

/* As a user would type it; "" if it is unset. */
void value_describe(const Option *option, const void *target, char *text, size_t size);

/* The names of rpca.h's solvers, as an option's choices. */
const char *solver_choice(int index);

#endif
