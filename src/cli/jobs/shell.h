/* Words on a line of POSIX shell: a plan is both a script and what `sunder merge` reads. */
#ifndef SUNDER_CLI_JOBS_SHELL_H
#define SUNDER_CLI_JOBS_SHELL_H

#include <libavutil/bprint.h>

#include "cli/common/text.h"

/* Adds a word, after a space unless it is the first, quoted so that the shell leaves it alone. */
void shell_add(AVBPrint *line, const char *word);

/* Splits a line in place. It knows single quotes and backslashes, which is all that shell_add()
 * writes. Free words->items in either case. */
bool shell_split(char *line, TextList *words, Error *error);

#endif
