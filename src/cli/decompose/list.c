/* `sunder solvers`: one line for each, the name first. */
#include <errno.h>
#include <string.h>

#include "command.h"
#include "sunder/rpca.h"

static void print_solver(const SunderRpcaSolver *solver)
{
    static const struct {
        unsigned feature;
        char letter;
    } marks[] = {
        {SUNDER_RPCA_WARM_START, 'w'},  {SUNDER_RPCA_MISSING, 'm'},
        {SUNDER_RPCA_NONNEGATIVE, 'n'}, {SUNDER_RPCA_HUBER, 'h'},
        {SUNDER_RPCA_TUNE, 't'},        {SUNDER_RPCA_GROUPS | SUNDER_RPCA_OUTLYING_COLUMNS, 'g'},
        {SUNDER_RPCA_OPERATOR, 'o'}};
    printf("%-12s %-11s ", solver->name, solver->family);
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        putchar(solver->features & marks[i].feature ? marks[i].letter : '-');
    printf("  %s\n", solver->summary);
}

#define LEGEND                                                                                     \
    "w: warm start  m: missing entries  n: --nonnegative  h: --huber  t: --tune  "                 \
    "g: --groups  o: --operator"

static ExitStatus run(int argc, char **argv)
{
    Options options = {.command = &solvers_command};
    ExitStatus status = STATUS_OK;
    const bool go_on = options_parse(&options, argc, argv, &status);
    const int operands = options.operands.count;
    options_free(&options);
    if (!go_on)
        return status;
    if (operands)
        return usage_error(&solvers_command, "solvers takes no arguments");

    for (int i = 0; sunder_rpca_solver(i); i++)
        print_solver(sunder_rpca_solver(i));
    if (fflush(stdout)) {
        message_error("standard output: cannot write: %s", strerror(errno));
        return STATUS_FAILED;
    }
    if (message_status_width())
        message_report("\n" LEGEND);
    return STATUS_OK;
}

const Command solvers_command = {
    .name = "solvers",
    .usage = "",
    .opening = "Lists the solvers: name, family, features and method. Each serves as the --solver\n"
               "of `sunder decompose` and of the stream.\n",
    .closing = LEGEND "\n",
    .run = run,
};
