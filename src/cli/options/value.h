/* The values of options, from text and back. */
#ifndef SUNDER_CLI_OPTIONS_VALUE_H
#define SUNDER_CLI_OPTIONS_VALUE_H

#include "parser.h"

/* Checks `text`, which must outlive the target, and stores it. The error lacks the option's name.
 */
bool value_set(const Option *option, void *target, const char *text, Error *error);

/* As a user would type it; "" if it is unset. */
void value_describe(const Option *option, const void *target, char *text, size_t size);

/* Finds the likeliest word behind a slip of the fingers. Starts as {typed}. */
typedef struct Guess {
    const char *typed;
    const char *best; /* NULL while nothing is close */
    size_t distance;
} Guess;

void guess_consider(Guess *guess, const char *word);

/* The index of `text` among the choices, or -1 with an error that lists them. */
int choice_find(const char *(*choice)(int index), const char *text, Error *error);

#endif
