/* The cells of a CSV or TSV file, as text. */
#ifndef SUNDER_CLI_CSV_CELLS_H
#define SUNDER_CLI_CSV_CELLS_H

#include <stdbool.h>
#include <stddef.h>

#include "video/error.h"

typedef struct CellRow {
    size_t first;      /* cell */
    int count, filled; /* cells, and those that are not empty */
    int line;          /* of the file, from 1 */
} CellRow;

/* Starts as zeros. Rows without any text are left out. */
typedef struct Cells {
    char delimiter; /* ' ' stands for any run of spaces */
    char *store;
    size_t *starts; /* of each cell in the store */
    CellRow *rows;
    int height;
} Cells;

/* With a `delimiter` of 0 it takes the one that most lines have. Free the cells in either case. */
bool cells_split(Cells *cells, const char *text, char delimiter, Error *error);
void cells_free(Cells *cells);

/* "" beyond either end of the row. */
static inline const char *cells_at(const Cells *cells, int row, int column)
{
    const CellRow *r = &cells->rows[row];
    return column >= 0 && column < r->count
               ? cells->store + cells->starts[r->first + (size_t)column]
               : "";
}

#endif
