/* NumPy's .npy format, versions 1 to 3, for arrays of numbers. No input or output here. */
#ifndef SUNDER_CLI_NPY_H
#define SUNDER_CLI_NPY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NPY_MAX_AXES = 4,
    NPY_PREFIX_BYTES = 12,          /* enough to tell the header's size */
    NPY_MAX_HEADER_BYTES = 1 << 16, /* to read; those that we write are far shorter */
    NPY_WRITTEN_HEADER_BYTES = 256,
};

/* As a matrix, an array with one axis is a column. With three or four it is a stack of frames along
 * the first axis, and each frame, in C order, is a column. */
typedef struct Npy {
    char kind;     /* 'f', 'i', 'u' or 'b' */
    int item_size; /* of a number, or of each part of a complex one */
    bool is_complex, big_endian, fortran_order;
    int axes;
    uint64_t shape[NPY_MAX_AXES];
    uint64_t rows, columns, data_bytes;
} Npy;

bool npy_has_magic(const uint8_t *bytes, size_t size);

/* These two return NULL, or what is wrong. The header's size includes the prefix. */
const char *npy_header_size(const uint8_t prefix[NPY_PREFIX_BYTES], size_t *size);
const char *npy_parse(Npy *npy, const uint8_t *header, size_t size);

/* `data` is all that follows the header. Of complex numbers it reads the real parts; one item
 * further on, the imaginary ones. */
void npy_read_column(const Npy *npy, const uint8_t *data, uint64_t column, double *out);

/* The header for an array of this shape, in the machine's floats or doubles, that is then written
 * a column at a time. Returns its size. */
size_t npy_format_header(uint8_t header[NPY_WRITTEN_HEADER_BYTES], const Npy *npy, bool single);

#endif
