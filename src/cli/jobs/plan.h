/* `sunder plan`: prints independent jobs, one shell command a line. */
#ifndef SUNDER_CLI_JOBS_PLAN_H
#define SUNDER_CLI_JOBS_PLAN_H

#include "cli/options/option.h"

extern const Command plan_command;

#endif
