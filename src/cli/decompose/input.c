/* Fills the solver's matrix, and reads it from .npy. */
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/arena.h"
#include "cli/common/stop.h"
#include "decompose.h"
#include "video/file.h"

enum { READ_BYTES = 1 << 24, STACK_FRAME_RATE = 25 };

void input_choose_precision(Decomposition *d, bool single)
{
    const Precision asked = d->request->precision;
    single = asked == PRECISION_AUTO ? single : asked == PRECISION_FLOAT;
    d->settings.precision = single ? SUNDER_RPCA_FLOAT : SUNDER_RPCA_DOUBLE;
}

bool input_open_solver(Decomposition *d, uint64_t rows, uint64_t columns, Error *error)
{
    d->rows = (int)rows;
    d->columns = (int)columns;
    d->column = malloc(rows * sizeof *d->column);
    d->settings.tile_width *= FFMAX(d->channels, 1);
    d->settings.frame_width = d->request->picture ? 0 : d->line;
    const SunderStatus status = d->column
                                    ? sunder_rpca_open(&d->rpca, &d->settings, d->rows, d->columns)
                                    : SUNDER_ERR_MEMORY;
    return status == SUNDER_OK || fail(error, "%s: %s", d->name, sunder_status_text(status));
}

/* A huge one is known by its first digits, as NetCDF's 9.97e36 is; any may have been a float. */
static bool is_fill_value(double value, double fill)
{
    const double huge = 1e30, digits = 1e-3;
    return value == fill ||
           (isfinite(fill) &&
            fabs(value - fill) <= fabs(fill) * (fabs(fill) > huge ? digits : FLT_EPSILON / 2));
}

bool input_store_column(Decomposition *d, int column, Error *error)
{
    const bool takes_missing =
        sunder_rpca_find_solver(d->settings.solver)->features & SUNDER_RPCA_MISSING;
    const double largest = is_single(d) ? FLT_MAX : DBL_MAX;
    for (int row = 0; row < d->rows; row++) {
        if (is_fill_value(d->column[row], d->request->fill_value))
            d->column[row] = NAN;
        const double value = d->column[row];
        if (fabs(value) > largest)
            return fail(error, "%s: the entry in row %d, column %d is %s", d->name, row, column,
                        isinf(value) ? "infinite; mark a missing entry with NaN"
                                     : "too large for float");
        if (isnan(value) && !takes_missing)
            return fail(
                error,
                "%s: the entry in row %d, column %d is NaN or empty, and %s cannot take missing "
                "entries; ialm can",
                d->name, row, column, d->settings.solver);
        d->missing += isnan(value) != 0;
        if (is_single(d)) /* in place: the floats trail the doubles */
            memcpy((char *)d->column + (size_t)row * sizeof(float), &(float){(float)value},
                   sizeof(float));
    }
    sunder_rpca_set_columns(d->rpca, column, 1, d->column, (size_t)d->rows);
    return d->missing < (int64_t)d->rows * d->columns ||
           fail(error, "%s: every entry is NaN or empty", d->name);
}

bool input_is_npy(const char *path)
{
    struct stat facts;
    if (output_is_npy(path))
        return true;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    uint8_t start[NPY_PREFIX_BYTES];
    const size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return npy_has_magic(start, size);
}

static bool read_bytes(const char *name, File *file, uint8_t *bytes, uint64_t size, Error *error)
{
    for (uint64_t done = 0; done < size;) {
        const int got = avio_read(file->io, bytes + done, (int)FFMIN(size - done, READ_BYTES));
        if (file->error)
            return fail_av(error, name, "cannot read", file->error);
        if (got <= 0 || stop_requested)
            return fail(error, "%s: is cut short, or is not a .npy file", name);
        done += (uint64_t)got;
    }
    return true;
}

static bool read_header(Npy *npy, const char *name, File *file, Error *error)
{
    uint8_t header[NPY_MAX_HEADER_BYTES];
    size_t size = 0;
    if (!read_bytes(name, file, header, NPY_PREFIX_BYTES, error))
        return false;
    const char *problem = npy_header_size(header, &size);
    if (!problem &&
        !read_bytes(name, file, header + NPY_PREFIX_BYTES, size - NPY_PREFIX_BYTES, error))
        return false;
    if (problem || (problem = npy_parse(npy, header, size)))
        return fail(error, "%s: %s", name, problem);

    const uint64_t expected = size + npy->data_bytes;
    struct stat facts;
    if (file->regular && fstat(file->descriptor, &facts) == 0 && (uint64_t)facts.st_size < expected)
        return fail(error, "%s: is cut short: it has %jd of %" PRIu64 " bytes", name,
                    (intmax_t)facts.st_size, expected);
    return true;
}

/* A stack of frames can be written as pictures: of 16 bits if its values need them, and with floats
 * up to 1 taken as shares of white. */
static void describe_pictures(Decomposition *d, double peak)
{
    const Npy *npy = &d->layout;
    const int channels = d->channels;
    d->has_pictures = npy->axes > 2 && (channels == 1 || channels == 3);
    const bool deep = (npy->kind == 'u' && npy->item_size == 2) || peak >= 2 * UINT8_MAX;
    const enum AVPixelFormat formats[2][2] = {{AV_PIX_FMT_GRAY8, AV_PIX_FMT_GRAY16},
                                              {AV_PIX_FMT_RGB24, AV_PIX_FMT_RGB48}};
    if (d->has_pictures)
        d->format = video_format((int)npy->shape[2], (int)npy->shape[1],
                                 formats[channels == 3][deep], (AVRational){STACK_FRAME_RATE, 1});
    d->gain = peak < 2 && (npy->kind == 'f' || npy->kind == 'b') ? UINT8_MAX : 1;
}

static bool read_data(Decomposition *d, File *file, Error *error)
{
    const Npy *npy = &d->layout;
    if (npy->is_complex)
        return fail(error, "%s: holds complex numbers, which only --operator fourier takes",
                    d->name);
    d->channels = npy->axes == 4 ? (int)npy->shape[3] : 1;
    d->line = npy->axes > 2 ? (int)(npy->rows / npy->shape[1]) : 0;
    input_choose_precision(d, npy->kind == 'f' && npy->item_size < 8);
    if (!memory_check(d, npy->rows, npy->columns, npy->data_bytes, error))
        return false;
    Arena arena = {0}; /* for its huge pages: a column in C order touches every small one */
    uint8_t *data = sdr_arena_alloc(&arena, npy->data_bytes, 1);
    bool ok = (data || fail_memory(error)) &&
              read_bytes(d->name, file, data, npy->data_bytes, error) &&
              input_open_solver(d, npy->rows, npy->columns, error);
    double peak = 0;
    for (int j = 0; ok && j < d->columns; j++) {
        npy_read_column(npy, data, (uint64_t)j, d->column);
        for (int i = 0; npy->axes > 2 && i < d->rows; i++)
            peak = fmax(peak, d->column[i]);
        ok = input_store_column(d, j, error);
    }
    sdr_arena_free(&arena);
    describe_pictures(d, peak);
    return ok;
}

bool input_read_npy(Decomposition *d, Error *error)
{
    File file;
    const int status = file_open(&file, d->request->input, &stop_requested);
    if (status < 0)
        return fail_av(error, d->name, "cannot open", status);
    const bool ok = read_header(&d->layout, d->name, &file, error) && read_data(d, &file, error);
    file_close(&file);
    return ok;
}

static bool load_npy(File *file, const char *path, Array *array, Error *error)
{
    const Npy *npy = &array->layout;
    if (!read_header(&array->layout, path, file, error))
        return false;
    const uint64_t columns = npy->columns << npy->is_complex;
    uint8_t *data = malloc(npy->data_bytes);
    array->values = calloc(npy->rows * columns, sizeof *array->values);
    const bool ok = ((data && array->values) || fail_memory(error)) &&
                    read_bytes(path, file, data, npy->data_bytes, error);
    for (uint64_t j = 0; ok && j < columns; j++)
        npy_read_column(npy, data + (j < npy->columns ? 0 : npy->item_size), j % npy->columns,
                        array->values + j * npy->rows);
    free(data);
    return ok;
}

bool input_load_array(const Decomposition *d, const char *path, Array *array, Error *error)
{
    *array = (Array){0};
    if (input_is_npy(path)) {
        File file;
        const int status = file_open(&file, path, &stop_requested);
        if (status < 0)
            return fail_av(error, path, "cannot open", status);
        const bool ok = load_npy(&file, path, array, error);
        file_close(&file);
        return ok;
    }
    Sheet sheet;
    const bool ok = sheet_load(&sheet, path, &d->request->hints, error);
    *array = (Array){{.axes = 2, .rows = (uint64_t)sheet.rows, .columns = (uint64_t)sheet.columns},
                     sheet.values};
    sheet.values = NULL;
    sheet_free(&sheet);
    return ok;
}
