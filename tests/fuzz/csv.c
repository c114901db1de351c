/* Any text is refused with a reason, or is a matrix that comes back the same from its own printout.
 */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "cli/decompose/csv/printer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(Sheet *sheet)
{
    const int count = sheet->rows * sheet->columns;
    for (int i = 0; i < count; i++)
        sheet->values[i] = isnan(sheet->values[i]) ? 0 : sheet->values[i];
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    for (SheetAxes axes = AXES_INPUT_ROWS;; axes--) {
        av_bprint_clear(&out);
        sheet_print(&out, &(Printout){sheet, axes, true, false, sheet->rows, sheet->columns,
                                      sheet->values});
        if (axes == AXES_PLAIN)
            break;
    }
    Sheet again;
    Error error;
    if (!sheet_parse(&again, out.str, &(SheetHints){'\t', sheet->decimal, SHEET_NO, SHEET_NO},
                     &error) ||
        again.rows != sheet->rows || again.columns != sheet->columns)
        abort();
    for (int i = 0; i < count; i++)
        if (again.values[i] != sheet->values[i])
            abort();
    sheet_free(&again);
    av_bprint_finalize(&out, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (!text)
        abort();
    const SheetHints hints[] = {
        {0}, {.header = SHEET_YES, .labels = SHEET_YES}, {' ', ',', SHEET_NO, SHEET_NO}};
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++) {
        Sheet sheet;
        Error error = {0};
        if (sheet_parse(&sheet, text, &hints[i], &error))
            check_round_trip(&sheet);
        else if (!*error.text)
            abort();
        sheet_free(&sheet);
    }
    free(text);
    return 0;
}
