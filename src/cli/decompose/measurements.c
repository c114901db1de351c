/* Reads compressive measurements, and sets up the operator that took them. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decompose.h"

static bool is_whole(const Array *array, const char *name, bool may_miss, Error *error)
{
    const size_t count =
        array->layout.rows * array->layout.columns * (1U + array->layout.is_complex);
    size_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        if (isinf(array->values[i]) || (isnan(array->values[i]) && !may_miss))
            return fail(error, "%s: has an entry that is %s", name,
                        isinf(array->values[i]) ? "infinite" : "missing");
        missing += isnan(array->values[i]) != 0;
    }
    return missing < count || fail(error, "%s: every entry is missing", name);
}

static bool use_transform(Decomposition *d, const Array *input, Error *error)
{
    const Npy *npy = &input->layout;
    if (npy->is_complex != (d->request->operator_kind == OPERATOR_FOURIER))
        return fail(error, "%s: --operator %s takes %s coefficients", d->name, d->request->sensing,
                    npy->is_complex ? "real" : "complex");
    if (npy->axes != 2 || npy->rows > MAX_TRANSFORM_SIDE || npy->columns > MAX_TRANSFORM_SIDE)
        return fail(error, "%s: the coefficients must be a matrix of at most %d a side", d->name,
                    MAX_TRANSFORM_SIDE);
    d->map = (SensingMap){.rows = (int)npy->rows, .columns = (int)npy->columns};
    const double *imaginary = npy->is_complex ? input->values + npy->rows * npy->columns : NULL;
    if (!sensing_map_use_transform(&d->map, input->values, imaginary, &d->settings))
        return fail_memory(error);
    return d->map.count || fail(error, "%s: every entry is missing", d->name);
}

static bool use_dense(Decomposition *d, Array *input, Error *error)
{
    const Request *request = d->request;
    const uint64_t count = input->layout.rows * input->layout.columns;
    const uint64_t entries = (uint64_t)request->shape[0] * (uint64_t)request->shape[1];
    if (input->layout.is_complex || (input->layout.rows != count && input->layout.columns != count))
        return fail(error, "%s: the measurements must be one row or column of real numbers",
                    d->name);
    Array matrix;
    const bool loaded = input_load_array(d, request->sensing, &matrix, error);
    d->map = (SensingMap){request->shape[0], request->shape[1], (int)count, input->values,
                          .dense = matrix.values};
    input->values = NULL;
    if (!loaded || !is_whole(&matrix, request->sensing, false, error))
        return false;
    if (matrix.layout.is_complex || matrix.layout.axes != 2 || matrix.layout.rows != count ||
        matrix.layout.columns != entries || FFMAX(entries, count) > INT_MAX)
        return fail(error,
                    "%s: must be a real matrix of %" PRIu64 " x %" PRIu64
                    ": a row for each measurement, and a column for each entry of --shape",
                    request->sensing, count, entries);
    return sensing_map_use_dense(&d->map, &d->settings) || fail_memory(error);
}

bool input_read_measurements(Decomposition *d, Error *error)
{
    const bool dense = d->request->operator_kind == OPERATOR_DENSE;
    Array input;
    const bool ok = input_load_array(d, d->request->input, &input, error) &&
                    is_whole(&input, d->name, !dense, error) &&
                    (dense ? use_dense(d, &input, error) : use_transform(d, &input, error));
    free(input.values);
    const uint64_t rows = (uint64_t)d->map.rows, columns = (uint64_t)d->map.columns;
    d->layout = (Npy){.axes = 2, .shape = {rows, columns}};
    if (!ok || !memory_check(d, rows, columns, 0, error) ||
        !input_open_solver(d, rows, columns, error))
        return false;
    sunder_rpca_set_measurements(d->rpca, d->map.measurements);
    return true;
}
