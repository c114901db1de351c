/* Reads the matrix from a CSV or TSV file. */
#include <string.h>
#include <sys/stat.h>

#include "decompose.h"
#include "video/file.h"

/* text_load() knows every encoding, but is for small files. A larger one is UTF-8 or a code page.
 */
#define SMALL_BYTES ((off_t)1 << 24)
#define MOST_BYTES ((size_t)INT_MAX - 64)

bool is_tabbed_path(const char *path)
{
    return av_match_ext(path, "tsv,tab");
}

bool is_sheet_path(const char *path)
{
    return is_tabbed_path(path) || av_match_ext(path, "csv,txt");
}

static bool load_text(const char *path, char **text, Error *error)
{
    struct stat facts;
    if (stat(path, &facts) < 0 || facts.st_size < SMALL_BYTES)
        return text_load(path, text, error);
    size_t size = 0;
    if (!file_load(path, MOST_BYTES, (uint8_t **)text, &size, error))
        return false;
    if (!strncmp(*text, "\ufeff", 3))
        memmove(*text, *text + 3, (size -= 3) + 1);
    return strlen(*text) == size || fail(error, "%s: is not text in UTF-8", path);
}

bool sheet_load(Sheet *sheet, const char *path, const SheetHints *hints, Error *error)
{
    char *text = NULL;
    Error cause;
    *sheet = (Sheet){0};
    const bool ok = load_text(path, &text, error) && (sheet_parse(sheet, text, hints, &cause) ||
                                                      fail(error, "%s: %s", path, cause.text));
    av_free(text);
    return ok;
}

/* Of any encoding. Without one on its outputs, Excel would garble the labels. */
static bool has_byte_order_mark(const char *path)
{
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    const int first = fgetc(file), second = fgetc(file);
    fclose(file);
    return (first == 0xef && second == 0xbb) || first + second == 0xff + 0xfe;
}

bool input_read_sheet(Decomposition *d, Error *error)
{
    const Sheet *sheet = &d->sheet;
    if (!sheet_load(&d->sheet, d->request->input, &d->request->hints, error))
        return false;
    d->byte_order_mark = has_byte_order_mark(d->request->input);
    const uint64_t rows = (uint64_t)sheet->rows, columns = (uint64_t)sheet->columns;
    d->layout = (Npy){.axes = 2, .shape = {rows, columns}};
    input_choose_precision(d, false);
    bool ok =
        memory_check(d, rows, columns, 0, error) && input_open_solver(d, rows, columns, error);
    for (int j = 0; ok && j < d->columns; j++) {
        memcpy(d->column, sheet->values + (size_t)j * rows, rows * sizeof *d->column);
        ok = input_store_column(d, j, error);
    }
    return ok;
}
