/* A command and the table of its options. parser.h shows their use. */
#ifndef SUNDER_CLI_OPTIONS_OPTION_H
#define SUNDER_CLI_OPTIONS_OPTION_H

#include <stddef.h>
#include <stdio.h>

#include "cli/common/message.h"
#include "cli/common/text.h"
#include "video/error.h"

typedef enum OptionType {
    OPTION_HEADING, /* of the options below it, in the full help; only `name` is set */
    OPTION_FLAG,    /* bool; --no-NAME clears it */
    OPTION_INT,     /* int */
    OPTION_REAL,    /* double; also a percentage, if max is 1 */
    OPTION_TIME,    /* double, in seconds: 90, 1:30, 1.5m, 500ms */
    OPTION_SIZE,    /* double, in bytes: 500M, 20GB, 1.5TiB */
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

/* Prints the problem and where to find help; returns STATUS_USAGE. */
__attribute__((format(printf, 2, 3))) ExitStatus usage_error(const Command *command,
                                                             const char *format, ...);

/* `dashes` is how names are written where this one was found. */
bool option_find(const Command *command, const char *name, const char *dashes,
                 const Option **option, bool *negated, Error *error);

#endif
