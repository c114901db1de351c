/* A matrix as a spreadsheet saves it: perhaps under a title and a header, and beside columns of
 * labels. No input or output here. */
#ifndef SUNDER_CLI_SHEET_H
#define SUNDER_CLI_SHEET_H

#include "csv_cells.h"

typedef enum SheetAnswer { SHEET_AUTO, SHEET_YES, SHEET_NO } SheetAnswer;

/* What the user says of the file; zeros leave it to the reader. */
typedef struct SheetHints {
    char delimiter, decimal;
    SheetAnswer header, labels; /* in the first row, and in the first column */
} SheetHints;

typedef struct Sheet {
    Cells cells;
    int header;       /* its row of cells, or -1 */
    int header_shift; /* 1 if it has no cell above the labels, as R writes it */
    int first, width; /* the first row of numbers, and its cells */
    bool *is_label;   /* for each of those */
    bool has_total;   /* a last row, which is left out */
    char decimal;
    int rows, columns;
    double *values; /* column by column; NaN where missing */
} Sheet;

/* An error names the line and the cause, but not the file. Free the sheet in either case. */
bool sheet_parse(Sheet *sheet, const char *text, const SheetHints *hints, Error *error);
void sheet_free(Sheet *sheet);

/* The header's cell above a column of the matrix, and the first label of a row; or "". */
const char *sheet_column_name(const Sheet *sheet, int column);
const char *sheet_row_name(const Sheet *sheet, int row);

static inline const char *sheet_heading(const Sheet *sheet, int cell)
{
    return sheet->header < 0 ? ""
                             : cells_at(&sheet->cells, sheet->header, cell - sheet->header_shift);
}

#endif
