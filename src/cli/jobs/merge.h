/* `sunder merge`: reads a plan, and joins the events of its jobs. */
#ifndef SUNDER_CLI_JOBS_MERGE_H
#define SUNDER_CLI_JOBS_MERGE_H

#include "cli/options/option.h"

extern const Command merge_command;

#endif
