#include "npy.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAGIC "\x93NUMPY"
#define DAMAGED "its .npy header is damaged"

enum { MAGIC_BYTES = sizeof MAGIC - 1, ALIGNMENT = 64 };

static const bool BIG_ENDIAN_MACHINE = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
static const uint64_t MAX_ENTRIES = UINT64_C(1) << 56; /* so that no count of bytes overflows */

/* The header is a Python literal: {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), } */
typedef struct Cursor {
    const char *at, *end;
} Cursor;

typedef struct Word {
    char text[16];
} Word;

bool npy_has_magic(const uint8_t *bytes, size_t size)
{
    return size >= MAGIC_BYTES && !memcmp(bytes, MAGIC, MAGIC_BYTES);
}

static uint64_t load(const uint8_t *bytes, int size, bool big_endian)
{
    uint64_t bits = 0;
    for (int i = 0; i < size; i++)
        bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

static size_t prefix_size(const uint8_t *header)
{
    return header[MAGIC_BYTES] == 1 ? 10 : 12;
}

const char *npy_header_size(const uint8_t prefix[NPY_PREFIX_BYTES], size_t *size)
{
    if (!npy_has_magic(prefix, NPY_PREFIX_BYTES))
        return "is not a .npy file";
    if (prefix[MAGIC_BYTES] < 1 || prefix[MAGIC_BYTES] > 3)
        return "has a .npy version other than 1, 2 or 3";
    const size_t start = prefix_size(prefix);
    const uint64_t total = start + load(prefix + 8, (int)start - 8, false);
    *size = (size_t)total;
    return total < NPY_PREFIX_BYTES || total > NPY_MAX_HEADER_BYTES ? DAMAGED : NULL;
}

static void skip_spaces(Cursor *c)
{
    while (c->at < c->end && *c->at && strchr(" \t\r\n", *c->at))
        c->at++;
}

static bool take(Cursor *c, const char *text)
{
    skip_spaces(c);
    const size_t length = strlen(text);
    if ((size_t)(c->end - c->at) < length || memcmp(c->at, text, length) != 0)
        return false;
    c->at += length;
    return true;
}

static bool take_quoted(Cursor *c, Word *word)
{
    if (!take(c, "'") && !take(c, "\""))
        return false;
    const char *close = memchr(c->at, c->at[-1], (size_t)(c->end - c->at));
    if (!close || (size_t)(close - c->at) >= sizeof word->text)
        return false;
    *word = (Word){0};
    memcpy(word->text, c->at, (size_t)(close - c->at));
    c->at = close + 1;
    return true;
}

static const char *take_type(Cursor *c, Npy *npy)
{
    Word word;
    if (take(c, "["))
        return "holds records, not numbers";
    if (!take_quoted(c, &word))
        return DAMAGED;
    const char *type = word.text + (*word.text && strchr("<>=|", *word.text));
    npy->big_endian = *word.text == '>' || (*word.text != '<' && BIG_ENDIAN_MACHINE);
    static const char types[][3] = {"f2", "f4", "f8", "i1", "i2", "i4",
                                    "i8", "u1", "u2", "u4", "u8", "b1"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        if (!strcmp(type, types[i])) {
            npy->kind = type[0];
            npy->item_size = type[1] - '0';
            return NULL;
        }
    }
    npy->is_complex = !strcmp(type, "c8") || !strcmp(type, "c16");
    npy->kind = 'f';
    npy->item_size = strcmp(type, "c8") ? 8 : 4;
    return npy->is_complex ? NULL : "holds neither integers nor floats of up to 64 bits";
}

static const char *take_shape(Cursor *c, Npy *npy)
{
    if (!take(c, "("))
        return DAMAGED;
    npy->axes = 0;
    for (bool more = true; !take(c, ")"); more = take(c, ",")) {
        const char *start = c->at;
        uint64_t length = 0;
        for (; c->at < c->end && *c->at >= '0' && *c->at <= '9' && length <= MAX_ENTRIES; c->at++)
            length = 10 * length + (uint64_t)(*c->at - '0');
        if (!more || c->at == start || length > MAX_ENTRIES)
            return DAMAGED;
        if (npy->axes == NPY_MAX_AXES)
            return "has more than 4 axes";
        npy->shape[npy->axes++] = length;
        take(c, "L"); /* Python 2's long integers */
    }
    return NULL;
}

static const char *take_order(Cursor *c, Npy *npy)
{
    npy->fortran_order = take(c, "True");
    return npy->fortran_order || take(c, "False") ? NULL : DAMAGED;
}

static const char *measure(Npy *npy)
{
    if (!npy->axes)
        return "holds one number, not a matrix";
    uint64_t entries = 1;
    for (int i = 0; i < npy->axes; i++) {
        if (!npy->shape[i])
            return "the matrix is empty";
        if (npy->shape[i] > MAX_ENTRIES / entries)
            return DAMAGED;
        entries *= npy->shape[i];
    }
    npy->columns = npy->axes == 1 ? 1 : npy->shape[npy->axes == 2];
    npy->rows = entries / npy->columns;
    npy->data_bytes = entries * (uint64_t)npy->item_size << npy->is_complex;
    return NULL;
}

const char *npy_parse(Npy *npy, const uint8_t *header, size_t size)
{
    static const struct {
        const char *key;
        const char *(*take)(Cursor *, Npy *);
    } fields[] = {{"descr", take_type}, {"fortran_order", take_order}, {"shape", take_shape}};
    enum { FIELDS = sizeof fields / sizeof *fields };

    *npy = (Npy){0};
    Cursor c = {(const char *)header + prefix_size(header), (const char *)header + size};
    if (!take(&c, "{"))
        return DAMAGED;
    unsigned seen = 0;
    for (bool more = true; !take(&c, "}"); more = take(&c, ",")) {
        Word key;
        if (!more || !take_quoted(&c, &key) || !take(&c, ":"))
            return DAMAGED;
        int i = 0;
        while (i < FIELDS && strcmp(key.text, fields[i].key) != 0)
            i++;
        const char *problem = i < FIELDS ? fields[i].take(&c, npy) : DAMAGED;
        if (problem)
            return problem;
        seen |= 1U << i;
    }
    skip_spaces(&c);
    return seen == (1U << FIELDS) - 1 && c.at == c.end ? measure(npy) : DAMAGED;
}

static double half_value(uint64_t bits)
{
    const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    const double size = exponent == 31 ? fraction ? NAN : INFINITY
                        : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                       : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static double decode(const Npy *npy, const uint8_t *bytes)
{
    union {
        uint64_t bits;
        double value;
    } wide = {npy->item_size == 8 && !npy->big_endian
                  ? load(bytes, 8, false) /* the usual case */
                  : load(bytes, npy->item_size, npy->big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    const uint64_t sign = UINT64_C(1) << (8 * npy->item_size - 1);
    if (npy->kind == 'f')
        return npy->item_size == 8   ? wide.value
               : npy->item_size == 4 ? narrow.value
                                     : half_value(wide.bits);
    if (npy->kind == 'i' && wide.bits & sign)
        return -(double)((~wide.bits & (sign - 1)) + 1);
    return (double)wide.bits;
}

/* Where an entry of a frame in C order is, if the frame is stored in Fortran order. */
static uint64_t reversed_index(const Npy *npy, uint64_t row)
{
    uint64_t index = 0;
    for (int axis = npy->axes - 1; axis > 0; axis--) {
        index = index * npy->shape[axis] + row % npy->shape[axis];
        row /= npy->shape[axis];
    }
    return index;
}

void npy_read_column(const Npy *npy, const uint8_t *data, uint64_t column, double *out)
{
    const bool stack = npy->axes > 2, contiguous = npy->fortran_order != stack;
    const uint64_t size = (uint64_t)npy->item_size << npy->is_complex, ahead = 32; /* rows */
    for (uint64_t row = 0; row < npy->rows; row++) {
        if (!contiguous && row + ahead < npy->rows)
            __builtin_prefetch(data + ((row + ahead) * npy->columns + column) * size);
        const uint64_t at = contiguous
                                ? column * npy->rows + row
                                : (stack ? reversed_index(npy, row) : row) * npy->columns + column;
        out[row] = decode(npy, data + at * size);
    }
}

size_t npy_format_header(uint8_t header[NPY_WRITTEN_HEADER_BYTES], const Npy *npy, bool single)
{
    enum { START = 10 };
    char *text = (char *)header + START;
    int length =
        sprintf(text, "{'descr': '%cf%d', 'fortran_order': %s, 'shape': (",
                BIG_ENDIAN_MACHINE ? '>' : '<', single ? 4 : 8, npy->axes == 2 ? "True" : "False");
    for (int i = 0; i < npy->axes; i++)
        length += sprintf(text + length, "%s%" PRIu64, i ? ", " : "", npy->shape[i]);
    length += sprintf(text + length, "%s), }", npy->axes == 1 ? "," : "");
    while ((START + length + 1) % ALIGNMENT)
        text[length++] = ' ';
    text[length++] = '\n';
    const uint8_t prefix[START] = {0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, (uint8_t)length, 0};
    memcpy(header, prefix, START);
    return START + (size_t)length;
}
