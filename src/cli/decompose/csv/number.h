/* What a cell of a spreadsheet holds. */
#ifndef SUNDER_CLI_NUMBER_H
#define SUNDER_CLI_NUMBER_H

#include <stdbool.h>

/* Empty, or a word for that such as NA. */
bool cell_is_missing(const char *text);

/* Reads a finite number with this decimal mark, '.' or ','. Thousands may be grouped by the other
 * mark, a space or an apostrophe. It may have a currency sign, a percent sign, or brackets for a
 * minus. */
bool cell_read_number(const char *text, char decimal, double *value);

/* With either mark. */
bool cell_is_number(const char *text);

/* It starts as a number does, but is no date or time: a quantity with a unit, or a slip. */
bool cell_is_nearly_number(const char *text);

#endif
