#include "manual.h"

#include <string.h>

#include "sunder/common.h"
#include "value.h"

static void print_escaped(FILE *out, const char *text, size_t length)
{
    for (const char *end = text + length; text < end; text++) {
        const char *name = *text == '-'    ? "\\-"
                           : *text == '\\' ? "\\e"
                           : *text == '\'' ? "\\(aq"
                           : *text == '`'  ? "\\(ga"
                                           : NULL;
        if (name)
            fputs(name, out);
        else
            fputc(*text, out);
    }
}

static void print_text(FILE *out, const char *before, const char *text, const char *after)
{
    fputs(before, out);
    print_escaped(out, text, strlen(text));
    fputs(after, out);
}

/* Help text is prose, but for its indented lines, which keep their shape. */
static void print_paragraphs(FILE *out, const char *text)
{
    bool verbatim = false;
    for (size_t length; text && *text; text += length + (text[length] == '\n')) {
        length = strcspn(text, "\n");
        if (verbatim != (*text == ' '))
            fputs(verbatim ? ".EE\n" : ".PP\n.EX\n", out);
        verbatim = *text == ' ';
        fputs(length ? "\\&" : ".PP", out);
        print_escaped(out, text, length);
        fputc('\n', out);
    }
    if (verbatim)
        fputs(".EE\n", out);
}

static void print_option(FILE *out, const Option *option, const void *defaults)
{
    fputs(".TP\n", out);
    if (option->letter)
        fprintf(out, "\\fB\\-%c\\fR, ", option->letter);
    print_text(out, "\\fB\\-\\-", option->name, "\\fR");
    if (option->value)
        print_text(out, " \\fI", option->value, "\\fR");
    print_text(out, "\n\\&", option->help, "\n");
    char value[64];
    value_describe(option, defaults, value, sizeof value);
    if (*value)
        print_text(out, "(default: ", value, ")\n");
}

static void print_command(FILE *out, const Command *command, const void *defaults)
{
    print_paragraphs(out, command->opening);
    for (const Option *option = command->options; option && option->name; option++) {
        if (option->type == OPTION_HEADING)
            print_text(out, ".SS \"", option->name, "\"\n");
        else
            print_option(out, option, defaults);
    }
    if (command->closing)
        fputs(".PP\n", out);
    print_paragraphs(out, command->closing);
}

void manual_print_section(FILE *out, const Command *command, const void *defaults)
{
    if (*command->name)
        fprintf(out, ".SH \"sunder %s\"\n", command->name);
    else
        fputs(".SH DESCRIPTION\n", out);
    print_command(out, command, defaults);
}

void manual_print_page(const Command *const *commands)
{
    printf(".TH SUNDER 1 \"\" \"sunder %s\" \"User Commands\"\n.nh\n.ad l\n"
           ".SH NAME\nsunder \\- split video into background and foreground\n.SH SYNOPSIS\n",
           sunder_version());
    for (const Command *const *each = commands; *each; each++) {
        printf("%s.B sunder %s\n", each == commands ? "" : ".br\n", (*each)->name);
        print_text(stdout, "\\&", (*each)->usage, "\n");
    }
    /* Only a command knows its defaults, so each prints its own section. */
    for (const Command *const *each = commands; *each; each++)
        (*each)->run(1, (char *[]){"--help-man", NULL});
    fputs(".SH \"SEE ALSO\"\n.BR ffmpeg (1),\n.BR parallel (1),\n"
          "and the full manual in share/doc/sunder under the installation's prefix.\n",
          stdout);
}
