#include "help.h"

#include <libavutil/avstring.h>
#include <string.h>

#include "value.h"

enum { HELP_COLUMN = 26, LINE_COLUMNS = 80 };

static void print_wrapped(FILE *out, int column, const char *text)
{
    if (column >= HELP_COLUMN - 1) {
        fputc('\n', out);
        column = 0;
    }
    for (int length; *text; text += length + (text[length] == ' '), column = 0) {
        length = (int)strlen(text);
        if (length > LINE_COLUMNS - HELP_COLUMN)
            for (length = LINE_COLUMNS - HELP_COLUMN; length > 1 && text[length] != ' ';)
                length--;
        fprintf(out, "%*s%.*s\n", HELP_COLUMN - column, "", length, text);
    }
}

static void print_option(FILE *out, const Option *option, const void *defaults)
{
    char names[80] = "  ", text[512], value[64];
    if (option->letter)
        av_strlcatf(names, sizeof names, "-%c, ", option->letter);
    av_strlcatf(names, sizeof names, "--%s", option->name);
    if (option->value)
        av_strlcatf(names, sizeof names, " %s", option->value);
    av_strlcpy(text, option->help, sizeof text);
    value_describe(option, defaults, value, sizeof value);
    if (*value)
        av_strlcatf(text, sizeof text, " [%s]", value);
    print_wrapped(out, fprintf(out, "%s", names), text);
}

void help_print(FILE *out, const Command *command, const void *defaults, bool all)
{
    const char *space = *command->name ? " " : "";
    bool brief = false;
    for (const Option *option = command->options; option && option->name; option++)
        brief |= option->common && !all;

    fprintf(out, "%s\nUsage: sunder %s%s%s\n", command->opening ? command->opening : "",
            command->name, space, command->usage);
    for (const Option *option = command->options; option && option->name; option++) {
        if (brief && !option->common)
            continue;
        if (option->type == OPTION_HEADING)
            fprintf(out, "\n%s:\n", option->name);
        else
            print_option(out, option, defaults);
    }
    if (brief)
        fprintf(out, "\nEvery option and command: sunder %s%s--help-all\n", command->name, space);
    else if (command->closing)
        fprintf(out, "\n%s", command->closing);
}
