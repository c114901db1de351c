/* One table of options per command drives its parsing, its checks, its help and its config file.
 *
 *     static const Option table[] = {
 *         {"rank", OPTION_INT, offsetof(Mine, rank), "N", "most directions", .min = 1, .max = 16},
 *         {0},
 *     };
 *     static const Command command = {"mine", "[options] INPUT", .options = table, .run = run};
 *
 *     Mine mine = {the defaults};
 *     Options options = {&command, &mine};
 *     ExitStatus status;
 *     if (options_parse(&options, argc, argv, &status))
 *         status = work(&mine, &options.operands);
 *     options_free(&options);
 */
#ifndef SUNDER_CLI_OPTIONS_PARSER_H
#define SUNDER_CLI_OPTIONS_PARSER_H

#include <stddef.h>
#include <stdio.h>

#include "cli/common/message.h"
#include "video/error.h"

typedef struct TextList {
    const char **items;
    int count;
} TextList;

typedef enum OptionType {
    OPTION_HEADING, /* of the options below it, in the full help; only `name` is set */
    OPTION_FLAG,    /* bool; --no-NAME clears it */
    OPTION_INT,     /* int */
    OPTION_REAL,    /* double; also a percentage, if max is 1 */
    OPTION_TIME,    /* double, in seconds: 90, 1:30, 1.5m, 500ms */
    OPTION_CHOICE,  /* int or an enum: the index of one of the choices */
    OPTION_TEXT,    /* const char *; one of the choices, if there are any */
    OPTION_LIST,    /* TextList: every use adds an item */
    OPTION_CONFIG,  /* a TextList of INI files, whose options the command line overrides */
} OptionType;

typedef struct Option {
    const char *name; /* without the dashes; NULL ends the table */
    OptionType type;
    unsigned offset;   /* of the value, in the command's struct */
    const char *value; /* its placeholder in the help: PATH and FOLDER mean file names */
    const char *help;
    double min, max;                  /* of a number, inclusive */
    const char *word;                 /* accepted in place of a number, such as "auto" */
    double word_value;                /* what that stores */
    const char *(*choice)(int index); /* NULL past the last */
    char letter;                      /* the short form, or 0 */
    bool common;                      /* shown by --help, which has to fit a screen */
} Option;

typedef struct Command {
    const char *name;    /* the word after "sunder"; "" for none */
    const char *usage;   /* what follows the name */
    const char *opening; /* of the help: a line about it, and examples */
    const char *closing; /* of the full help, or NULL */
    const Option *options;
    ExitStatus (*run)(int argc, char **argv); /* without the program's and the command's name */
} Command;

typedef struct Options {
    const Command *command;
    void *target; /* the command's struct, holding the defaults */
    TextList operands;
    TextList owned; /* text from config files */
} Options;

/* False if there is nothing more to do: it has printed the help, the version or what is wrong, and
 * set *status. The target points into argv and into `options` afterwards. */
bool options_parse(Options *options, int argc, char **argv, ExitStatus *status);
void options_free(Options *options);

/* Prints the problem and where to find help; returns STATUS_USAGE. */
__attribute__((format(printf, 2, 3))) ExitStatus usage_error(const Command *command,
                                                             const char *format, ...);

/* `defaults` is the command's struct. Without `all`, only the common options, if it marks any. */
void help_print(FILE *out, const Command *command, const void *defaults, bool all);

/* As a section of the manual page; for the command without a name, the whole page. */
void manual_print(FILE *out, const Command *command, const void *defaults);

/* For config.c. `dashes` is how names are written where this one was found. */
bool option_find(const Command *command, const char *name, const char *dashes,
                 const Option **option, bool *negated, Error *error);
bool text_list_add(TextList *list, const char *item);

#endif
