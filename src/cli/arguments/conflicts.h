/* Who reads and who writes each file of a run, so that nothing is lost. */
#ifndef SUNDER_CLI_ARGUMENTS_CONFLICTS_H
#define SUNDER_CLI_ARGUMENTS_CONFLICTS_H

#include "paths.h"

/* Before any work: every output of every input can be written, and replaces no input, no other
 * output and, without --force, no file at all. */
ExitStatus conflicts_check(const Arguments *arguments, time_t started, Error *error);

#endif
