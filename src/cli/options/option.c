#include "option.h"

#include <stdarg.h>
#include <string.h>

#include "spelling.h"

ExitStatus usage_error(const Command *command, const char *format, ...)
{
    Error problem;
    va_list args;
    va_start(args, format);
    vsnprintf(problem.text, sizeof problem.text, format, args);
    va_end(args);
    message_error("%s (see sunder %s%s--help)", problem.text, command->name,
                  *command->name ? " " : "");
    return STATUS_USAGE;
}

bool option_find(const Command *command, const char *name, const char *dashes, const Option **found,
                 bool *negated, Error *error)
{
    Guess guess = {.typed = name};
    for (const Option *option = command->options; option && option->name; option++) {
        if (option->type == OPTION_HEADING)
            continue;
        *negated = option->type == OPTION_FLAG && !strncmp(name, "no-", 3) &&
                   !strcmp(name + 3, option->name);
        *found = option;
        if (*negated || !strcmp(name, option->name))
            return true;
        guess_consider(&guess, option->name);
    }
    guess_consider(&guess, "help");
    if (guess.best)
        return fail(error, "unknown option %s%s; did you mean %s%s?", dashes, name, dashes,
                    guess.best);
    return fail(error, "unknown option %s%s", dashes, name);
}
