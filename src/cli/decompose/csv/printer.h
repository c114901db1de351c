/* Matrices as CSV or TSV, with the names that they came with. */
#ifndef SUNDER_CLI_PRINTER_H
#define SUNDER_CLI_PRINTER_H

#include <libavutil/bprint.h>

#include "sheet.h"

/* What the rows and columns of a matrix stand for. */
typedef enum SheetAxes {
    AXES_PLAIN,
    AXES_OF_INPUT,      /* the input's rows and columns */
    AXES_INPUT_ROWS,    /* its rows, and components */
    AXES_INPUT_COLUMNS, /* its columns, and components */
} SheetAxes;

typedef struct Printout {
    const Sheet *input; /* all zeros if that was no sheet */
    SheetAxes axes;
    bool tabs, single; /* `single`: the values are worth the digits of a float */
    int rows, columns;
    const double *values; /* column by column */
} Printout;

/* In the input's delimiter and decimal mark. A name that a spreadsheet would run as a formula gets
 * an apostrophe in front. */
void sheet_print(AVBPrint *out, const Printout *printout);

#endif
