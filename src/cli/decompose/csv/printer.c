#include "printer.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/text.h"
#include "number.h"

typedef struct Printer {
    AVBPrint *out;
    const Printout *what;
    char delimiter, decimal;
    bool in_row;
} Printer;

static void start_cell(Printer *p)
{
    av_bprint_chars(p->out, p->delimiter, p->in_row);
    p->in_row = true;
}

static void print_text(Printer *p, const char *text)
{
    start_cell(p);
    text_add_cell(p->out, text, cell_is_number(text));
}

/* With the digits that bring it back exactly. */
static void print_number(Printer *p, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", p->what->single ? FLT_DECIMAL_DIG : DBL_DIG, value + 0.0);
    if (!p->what->single && strtod(text, NULL) != value)
        snprintf(text, sizeof text, "%.*g", DBL_DECIMAL_DIG, value);
    char *point = strchr(text, '.');
    if (point)
        *point = p->decimal;
    start_cell(p);
    av_bprintf(p->out, point && p->decimal == p->delimiter ? "\"%s\"" : "%s", text);
}

/* Row -1 is the header. */
static void print_value(Printer *p, int row, int column)
{
    const Printout *what = p->what;
    char name[32];
    if (row >= 0) {
        print_number(p, what->values[(size_t)column * (size_t)what->rows + (size_t)row]);
    } else {
        snprintf(name, sizeof name, "component %d", column + 1);
        print_text(p, what->axes == AXES_OF_INPUT ? sheet_column_name(what->input, column) : name);
    }
}

static void print_row(Printer *p, int row)
{
    const Printout *what = p->what;
    const Sheet *input = what->input;
    int column = 0;
    if (what->axes == AXES_INPUT_COLUMNS && input->width && input->header >= 0)
        print_text(p, row < 0 ? "" : sheet_column_name(input, row));
    for (int j = 0;
         (what->axes == AXES_OF_INPUT || what->axes == AXES_INPUT_ROWS) && j < input->width; j++) {
        if (input->is_label[j])
            print_text(p, row < 0 ? sheet_heading(input, j)
                                  : cells_at(&input->cells, input->first + row, j));
        else if (what->axes == AXES_OF_INPUT)
            print_value(p, row, column++);
    }
    while (column < what->columns)
        print_value(p, row, column++);
    av_bprint_chars(p->out, '\n', 1);
    p->in_row = false;
}

void sheet_print(AVBPrint *out, const Printout *printout)
{
    const Sheet *input = printout->input;
    const bool semicolons =
        input->cells.delimiter == ';' || (input->decimal == ',' && input->cells.delimiter != ',');
    Printer p = {out, printout,
                 (char)(printout->tabs ? '\t'
                        : semicolons   ? ';'
                                       : ','),
                 (char)(input->decimal == ',' ? ',' : '.'), false};
    const bool header = input->width && input->header >= 0 && printout->axes != AXES_PLAIN;
    for (int row = header ? -1 : 0; row < printout->rows; row++)
        print_row(&p, row);
}
