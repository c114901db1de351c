/* Words that were typed with a slip of the fingers. */
#ifndef SUNDER_CLI_OPTIONS_SPELLING_H
#define SUNDER_CLI_OPTIONS_SPELLING_H

#include <stddef.h>

#include "video/error.h"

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
