#include "sensing_map.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t entries_of(const SensingMap *map)
{
    return (size_t)map->rows * (size_t)map->columns;
}

static void hand_over(SensingMap *map, SunderRpcaMap *forward, SunderRpcaMap *adjoint,
                      SunderRpcaSettings *settings)
{
    settings->measurements = map->count;
    settings->forward = forward;
    settings->adjoint = adjoint;
    settings->operator_user = map;
}

static void transpose(double *out, const double *in, int rows, int columns)
{
    cblas_domatcopy(CblasColMajor, CblasTrans, rows, columns, 1, in, rows, out, columns);
}

static int dense_forward(void *user, const void *in, void *out)
{
    const SensingMap *map = user;
    transpose(map->flat, in, map->rows, map->columns);
    cblas_dgemv(CblasColMajor, CblasNoTrans, map->count, (int)entries_of(map), 1, map->dense,
                map->count, map->flat, 1, 0, out, 1);
    return 0;
}

static int dense_adjoint(void *user, const void *in, void *out)
{
    const SensingMap *map = user;
    cblas_dgemv(CblasColMajor, CblasTrans, map->count, (int)entries_of(map), 1, map->dense,
                map->count, in, 1, 0, map->flat, 1);
    transpose(out, map->flat, map->columns, map->rows);
    return 0;
}

bool sensing_map_use_dense(SensingMap *map, SunderRpcaSettings *settings)
{
    hand_over(map, dense_forward, dense_adjoint, settings);
    map->flat = calloc(entries_of(map), sizeof *map->flat);
    return map->flat != NULL;
}

/* As two products, which cost about what a solver's SVD does and take any size. */
static void transform_grid(const SensingMap *map, enum CBLAS_TRANSPOSE how)
{
    const int m = map->rows, n = map->columns;
    const double complex one = 1, zero = 0;
    cblas_zgemm(CblasColMajor, how, CblasNoTrans, m, n, m, &one, map->left, m, map->grid, m, &zero,
                map->half, m);
    cblas_zgemm(CblasColMajor, CblasNoTrans, how, m, n, n, &one, map->half, m, map->right, n, &zero,
                map->grid, m);
}

static int transform_forward(void *user, const void *in, void *out)
{
    const SensingMap *map = user;
    for (size_t i = 0; i < entries_of(map); i++)
        map->grid[i] = ((const double *)in)[i];
    transform_grid(map, CblasNoTrans);
    for (int k = 0; k < map->count; k++)
        ((double *)out)[k] = ((const double *)map->grid)[map->places[k]];
    return 0;
}

static int transform_adjoint(void *user, const void *in, void *out)
{
    const SensingMap *map = user;
    memset(map->grid, 0, entries_of(map) * sizeof *map->grid);
    for (int k = 0; k < map->count; k++)
        ((double *)map->grid)[map->places[k]] = ((const double *)in)[k];
    transform_grid(map, CblasConjTrans);
    for (size_t i = 0; i < entries_of(map); i++)
        ((double *)out)[i] = creal(map->grid[i]);
    return 0;
}

/* A frequency in each row, or with `transposed` in each column. */
static double complex *new_basis(int n, bool fourier, bool transposed)
{
    double complex *basis = calloc((size_t)n * (size_t)n, sizeof *basis);
    for (int k = 0; basis && k < n; k++)
        for (int i = 0; i < n; i++)
            basis[transposed ? k * n + i : i * n + k] =
                fourier ? cexp(-2 * M_PI * I * (k * i % n) / n) / sqrt(n)
                        : cos(M_PI * k * (i + 0.5) / n) * sqrt((k ? 2.0 : 1.0) / n);
    return basis;
}

bool sensing_map_use_transform(SensingMap *map, const double *real, const double *imaginary,
                               SunderRpcaSettings *settings)
{
    const size_t size = entries_of(map);
    map->left = new_basis(map->rows, imaginary, false);
    map->right = new_basis(map->columns, imaginary, true);
    map->grid = calloc(size, sizeof *map->grid);
    map->half = calloc(size, sizeof *map->half);
    map->places = calloc(2 * size, sizeof *map->places);
    map->measurements = calloc(2 * size, sizeof *map->measurements);
    if (!map->left || !map->right || !map->grid || !map->half || !map->places || !map->measurements)
        return false;
    for (int i = 0; i < (int)size; i++) {
        if (isnan(real[i]) || (imaginary && isnan(imaginary[i])))
            continue;
        for (int part = 0; part < (imaginary ? 2 : 1); part++) {
            map->places[map->count] = 2 * i + part;
            map->measurements[map->count++] = (part ? imaginary : real)[i];
        }
    }
    hand_over(map, transform_forward, transform_adjoint, settings);
    return true;
}

void sensing_map_free(SensingMap *map)
{
    void *const arrays[] = {map->measurements, map->dense, map->flat, map->left,
                            map->right,        map->grid,  map->half, map->places};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    *map = (SensingMap){0};
}
