#include "sheet.h"

#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <math.h>
#include <stdlib.h>

#include "number.h"

#define CELL "line %d, column %d: \"%.40s\""

enum { LEAST_RUN = 4 }; /* whole numbers that rise evenly, before they look like years or indices */

static bool is_text(const char *cell)
{
    return !cell_is_missing(cell) && !cell_is_number(cell);
}

static const char *at(const Sheet *sheet, int row, int column)
{
    return cells_at(&sheet->cells, row, column);
}

static int line_of(const Sheet *sheet, int row)
{
    return sheet->cells.rows[row].line;
}

/* A comment, or a lone text above rows of several cells. */
static bool is_title(const Sheet *sheet, int row)
{
    const Cells *cells = &sheet->cells;
    const char *start = at(sheet, row, 0);
    if (row + 1 == cells->height || !is_text(start))
        return false;
    return (start[0] == '#' && start[1] == ' ') ||
           (cells->rows[row].filled == 1 && cells->rows[cells->height - 1].count > 1);
}

/* Leaves out titles, and columns at the right that are empty and have no name. */
static bool find_block(Sheet *sheet, Error *error)
{
    const Cells *cells = &sheet->cells;
    if (!cells->height)
        return fail(error, "is empty");
    while (is_title(sheet, sheet->first))
        sheet->first++;
    const CellRow *model = &cells->rows[FFMIN(sheet->first + 1, cells->height - 1)];
    for (int i = sheet->first; i < cells->height; i++)
        for (int j = sheet->width; j < cells->rows[i].count; j++)
            sheet->width = *at(sheet, i, j) ? j + 1 : sheet->width;
    const int fewest = FFMIN(model->count, sheet->width);

    const int top = sheet->first;
    sheet->header_shift =
        cells->rows[top].count == fewest - 1 && is_text(at(sheet, top, fewest - 2));
    for (int i = top + sheet->header_shift; i < cells->height; i++) {
        const CellRow *row = &cells->rows[i];
        bool overlong = false;
        for (int j = model->count; j < row->count; j++)
            overlong |= *at(sheet, i, j) != '\0';
        if (row->count < fewest || overlong)
            return fail(error, "line %d has %d cell%s, and line %d has %d", row->line, row->count,
                        row->count == 1 ? "" : "s", model->line, model->count);
    }
    return true;
}

/* Whether the cells from (row, column) on, down or across, are whole numbers that rise evenly. */
static bool counts_up(const Sheet *sheet, int row, int column, bool down, int least)
{
    const int length = down ? sheet->cells.height - row : sheet->width - column;
    if (row >= sheet->cells.height || length < least)
        return false;
    double last = 0, step = 0, value;
    for (int k = 0; k < length; k++) {
        if (!cell_read_number(at(sheet, row + down * k, column + !down * k), '.', &value) ||
            value != floor(value))
            return false;
        step = k == 1 ? value - last : step;
        if (k && (step <= 0 || value - last != step))
            return false;
        last = value;
    }
    return true;
}

/* Most of what it holds below the top row is text, or it is an empty margin. */
static bool is_text_column(const Sheet *sheet, int column)
{
    int balance = 0, filled = cell_is_number(at(sheet, sheet->first, column));
    for (int i = FFMIN(sheet->first + 1, sheet->cells.height - 1); i < sheet->cells.height; i++) {
        const char *cell = at(sheet, i, column);
        filled += *cell != '\0';
        balance += cell_is_missing(cell) ? 0 : cell_is_number(cell) ? -1 : 1;
    }
    return balance > 0 || (!column && !filled);
}

static bool has_header(const Sheet *sheet, bool *header, Error *error)
{
    const int top = sheet->first;
    int texts = 0, numbers = 0;
    for (int j = 0; j < sheet->width; j++) {
        texts += !sheet->is_label[j] && is_text(at(sheet, top, j));
        numbers += !sheet->is_label[j] && cell_is_number(at(sheet, top, j));
    }
    /* The names may be numbers: years beside "country", or indices beside an empty corner. */
    const bool blank = !*at(sheet, top, 0), corner = blank || is_text(at(sheet, top, 0));
    const int least = blank ? 2 : LEAST_RUN - corner;
    const bool counting = counts_up(sheet, top, corner, false, least) &&
                          !counts_up(sheet, top + 1, corner, false, least);
    *header = sheet->header_shift || texts >= FFMAX(numbers, 1) || (corner && counting) ||
              (blank && sheet->is_label[0]);
    return *header || !(texts || counting) ||
           fail(error,
                "line %d may be a header or a row of numbers; say which with --header yes or "
                "--header no",
                line_of(sheet, top));
}

/* Units, or a second line of names: no number, and no label of a row whose numbers are missing. */
static bool is_subheading(const Sheet *sheet, int row)
{
    bool worded = false;
    for (int j = 0; j < sheet->width; j++) {
        if (cell_is_number(at(sheet, row, j)))
            return false;
        worded |= !sheet->is_label[j] && is_text(at(sheet, row, j));
    }
    return worded || !*at(sheet, row, 0);
}

static bool find_header_and_labels(Sheet *sheet, const SheetHints *hints, Error *error)
{
    for (int j = 0; j < sheet->width; j++)
        sheet->is_label[j] =
            j || !hints->labels ? is_text_column(sheet, j) : hints->labels == SHEET_YES;
    bool header = hints->header == SHEET_YES;
    if (!hints->header && !has_header(sheet, &header, error))
        return false;
    if (!header && sheet->header_shift)
        return fail(error, "line %d has a cell too few", line_of(sheet, sheet->first));
    sheet->header = header ? sheet->first++ : -1;
    sheet->first +=
        header && sheet->first + 1 < sheet->cells.height && is_subheading(sheet, sheet->first);
    if (hints->labels || sheet->is_label[0] || sheet->width == 1)
        return true;
    sheet->is_label[0] = header && !*sheet_heading(sheet, 0);
    if (header && !sheet->is_label[0] && counts_up(sheet, sheet->first, 0, true, LEAST_RUN) &&
        !counts_up(sheet, sheet->first, 1, true, LEAST_RUN))
        return fail(error,
                    "from line %d on the first column counts up, so it may be labels or numbers; "
                    "say which with --labels yes or --labels no",
                    line_of(sheet, sheet->first));
    return true;
}

/* By the first number that can be read in only one way. */
static bool find_decimal_mark(Sheet *sheet, Error *error)
{
    int row = -1, column = 0;
    for (int i = sheet->first; i < sheet->cells.height; i++) {
        for (int j = 0; j < sheet->width; j++) {
            double by_point = 0, by_comma = 0;
            const bool point =
                !sheet->is_label[j] && cell_read_number(at(sheet, i, j), '.', &by_point);
            const bool comma =
                !sheet->is_label[j] && cell_read_number(at(sheet, i, j), ',', &by_comma);
            if (point != comma) {
                sheet->decimal = point ? '.' : ',';
                return true;
            }
            /* Between commas, 1.234 is never a thousand. */
            const bool usual = sheet->cells.delimiter == ',' && fabs(by_point) < fabs(by_comma);
            if (row < 0 && point && by_point != by_comma && !usual) {
                row = i;
                column = j;
            }
        }
    }
    sheet->decimal = '.';
    return row < 0 ||
           fail(
               error,
               CELL
               " may have decimals or thousands; say which with --decimal point or --decimal comma",
               line_of(sheet, row), column + 1, at(sheet, row, column));
}

static bool read_cell(const Sheet *sheet, int row, int column, double *value, Error *error)
{
    const char *cell = at(sheet, row, column);
    *value = NAN;
    if (sheet->is_label[column]
            ? !column || !cell_is_nearly_number(cell) || cell_is_number(cell)
            : cell_is_missing(cell) || cell_read_number(cell, sheet->decimal, value))
        return true;
    if (cell_is_number(cell))
        return fail(error, CELL " does not have the decimal %s of the rest", line_of(sheet, row),
                    column + 1, cell, sheet->decimal == '.' ? "point" : "comma");
    return fail(error, CELL " is not a number; leave a missing one empty", line_of(sheet, row),
                column + 1, cell);
}

static bool read_values(Sheet *sheet, Error *error)
{
    const size_t rows = (size_t)sheet->rows;
    sheet->values = calloc(rows * (size_t)sheet->columns, sizeof *sheet->values);
    if (!sheet->values)
        return fail_memory(error);
    for (int i = 0; i < sheet->rows; i++) {
        double *next = sheet->values + i, value;
        for (int j = 0, column = 0; j < sheet->width; j++) {
            if (!read_cell(sheet, sheet->first + i, j, &value, error))
                return false;
            if (!sheet->is_label[j])
                next[rows * (size_t)column++] = value;
        }
    }
    return true;
}

static bool is_total(const char *label)
{
    return !av_strcasecmp(label, "total") || !av_strcasecmp(label, "grand total") ||
           !av_strcasecmp(label, "sum");
}

bool sheet_parse(Sheet *sheet, const char *text, const SheetHints *hints, Error *error)
{
    *sheet = (Sheet){.decimal = hints->decimal};
    if (!cells_split(&sheet->cells, text, hints->delimiter, error) || !find_block(sheet, error))
        return false;
    sheet->is_label = calloc((size_t)sheet->width, sizeof *sheet->is_label);
    if (!sheet->is_label)
        return fail_memory(error);
    if (!find_header_and_labels(sheet, hints, error))
        return false;
    sheet->has_total = sheet->is_label[0] && is_total(at(sheet, sheet->cells.height - 1, 0));
    sheet->rows = FFMAX(sheet->cells.height - sheet->first - sheet->has_total, 0);
    for (int j = 0; j < sheet->width; j++)
        sheet->columns += !sheet->is_label[j];
    if (!sheet->rows || !sheet->columns)
        return fail(
            error,
            "has no numbers from line %d on; if its cells are split wrongly, give --delimiter",
            line_of(sheet, FFMIN(sheet->first, sheet->cells.height - 1)));
    return (sheet->decimal || find_decimal_mark(sheet, error)) && read_values(sheet, error);
}

void sheet_free(Sheet *sheet)
{
    cells_free(&sheet->cells);
    free(sheet->is_label);
    free(sheet->values);
    *sheet = (Sheet){0};
}

const char *sheet_column_name(const Sheet *sheet, int column)
{
    for (int j = 0; j < sheet->width; j++)
        if (!sheet->is_label[j] && column-- == 0)
            return sheet_heading(sheet, j);
    return "";
}

const char *sheet_row_name(const Sheet *sheet, int row)
{
    for (int j = 0; j < sheet->width; j++)
        if (sheet->is_label[j])
            return at(sheet, sheet->first + row, j);
    return "";
}
