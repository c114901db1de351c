/* Writes L, S and the factors of L as .npy, CSV or TSV. */
#include <fcntl.h>
#include <stdlib.h>

#include "csv/printer.h"
#include "decompose.h"
#include "video/file.h"

/* Column by column, in the solver's precision. */
typedef struct Numbers {
    Npy layout;
    int rows, columns;
    SheetAxes axes;
    void *entries;
} Numbers;

static size_t entry_size(const Decomposition *d)
{
    return is_single(d) ? sizeof(float) : sizeof(double);
}

/* Without entries it takes the columns from the solver, one at a time. */
static bool write_npy(const Decomposition *d, int output, const Numbers *numbers, Error *error)
{
    const char *path = d->request->outputs[output];
    uint8_t header[NPY_WRITTEN_HEADER_BYTES];
    const size_t header_size = npy_format_header(header, &numbers->layout, is_single(d));
    const size_t rows = (size_t)numbers->rows, bytes = rows * entry_size(d);
    const int file = file_open_output(path, d->request->force ? O_TRUNC : O_EXCL);
    int status = file < 0 ? file : file_write_all(file, header, header_size);
    for (int j = 0; status >= 0 && j < numbers->columns; j++) {
        if (!numbers->entries)
            sunder_rpca_get_columns(d->rpca, (SunderRpcaPart)output, j, 1, d->column, rows);
        status = file_write_all(file,
                                numbers->entries ? (char *)numbers->entries + (size_t)j * bytes
                                                 : (char *)d->column,
                                bytes);
    }
    return output_finish_file(file, status, path, error);
}

static bool write_sheet(const Decomposition *d, int output, const Numbers *numbers, Error *error)
{
    const char *path = d->request->outputs[output];
    const size_t count = (size_t)numbers->rows * (size_t)numbers->columns;
    double *wide = is_single(d) ? calloc(count + 1, sizeof *wide) : NULL;
    if (is_single(d) && !wide)
        return fail_memory(error);
    for (size_t i = 0; wide && i < count; i++)
        wide[i] = ((const float *)numbers->entries)[i];
    AVBPrint text;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprintf(&text, "%s", d->byte_order_mark ? "\ufeff" : "");
    sheet_print(&text,
                &(Printout){&d->sheet, numbers->axes, is_tabbed_path(path), is_single(d),
                            numbers->rows, numbers->columns, wide ? wide : numbers->entries});
    const bool ok = output_write_text(d->request, path, &text, error);
    av_bprint_finalize(&text, NULL);
    free(wide);
    return ok;
}

static bool write_numbers(const Decomposition *d, int output, const Numbers *numbers, Error *error)
{
    return output_is_npy(d->request->outputs[output]) ? write_npy(d, output, numbers, error)
                                                      : write_sheet(d, output, numbers, error);
}

static bool write_part(const Decomposition *d, int output, Error *error)
{
    Numbers part = {d->layout, d->rows, d->columns, AXES_OF_INPUT, NULL};
    if (output_is_npy(d->request->outputs[output]))
        return write_npy(d, output, &part, error);
    part.entries = calloc((size_t)d->rows * (size_t)d->columns, entry_size(d));
    if (!part.entries)
        return fail_memory(error);
    sunder_rpca_get_columns(d->rpca, (SunderRpcaPart)output, 0, d->columns, part.entries,
                            (size_t)d->rows);
    const bool ok = write_sheet(d, output, &part, error);
    free(part.entries);
    return ok;
}

static Numbers new_factor(const Decomposition *d, int rows, int columns, SheetAxes axes)
{
    const Npy layout = {.axes = axes == AXES_PLAIN ? 1 : 2,
                        .shape = {(uint64_t)rows, (uint64_t)columns}};
    return (Numbers){layout, rows, columns, axes,
                     calloc((size_t)rows * (size_t)columns + 1, entry_size(d))};
}

static bool write_factor(const Decomposition *d, int output, Error *error)
{
    const int rank = sunder_rpca_result(d->rpca)->rank;
    const Numbers factors[] = {new_factor(d, d->rows, rank, AXES_INPUT_ROWS),
                               new_factor(d, rank, 1, AXES_PLAIN),
                               new_factor(d, d->columns, rank, AXES_INPUT_COLUMNS)};
    double *values = calloc((size_t)rank + 1, sizeof *values);
    SunderStatus status = SUNDER_ERR_MEMORY;
    if (values && factors[0].entries && factors[1].entries && factors[2].entries)
        status =
            sunder_rpca_get_factors(d->rpca, rank, factors[0].entries, values, factors[2].entries);
    for (int k = 0; status == SUNDER_OK && k < rank; k++)
        if (is_single(d))
            ((float *)factors[1].entries)[k] = (float)values[k];
        else
            ((double *)factors[1].entries)[k] = values[k];
    const bool ok =
        status == SUNDER_OK
            ? write_numbers(d, output, &factors[output - OUTPUT_LEFT], error)
            : fail(error, "%s: %s", d->request->outputs[output], sunder_status_text(status));
    for (int i = 0; i < 3; i++)
        free(factors[i].entries);
    free(values);
    return ok;
}

bool output_write_numbers(const Decomposition *d, int output, Error *error)
{
    return output <= OUTPUT_SPARSE ? write_part(d, output, error) : write_factor(d, output, error);
}
