#include "commands.h"

#include "cli/decompose/command.h"
#include "cli/jobs/merge.h"
#include "cli/jobs/plan.h"
#include "cli/separate/separate.h"

const Command *const commands[] = {
    &separate_command,
    &decompose_command,
    &solvers_command,
    &plan_command,
    &merge_command,
    &completion_command,
    NULL,
};
