#include "stream/model/model_file.h"

#include <string.h>
#include <zlib.h>

static const uint8_t MAGIC[8] = {0x89, 'S', 'U', 'N', 'D', 'E', 'R', '\n'};

enum { FORMAT_VERSION = 2, WORD = 4 };
enum { HEAD_VERSION, HEAD_WIDTH, HEAD_HEIGHT, HEAD_SCALE, HEAD_RANK, HEAD_UPDATES, HEAD_WORDS };
enum { HEAD_BYTES = sizeof MAGIC + (size_t)HEAD_WORDS * WORD };

_Static_assert(FIELDS == 7 && SHADES == 588 && DETAIL_BITS == 13 && DETAIL_FLOOR == 16,
               "a change to the model needs a new format version, and a reader for the old one");

/* Format 1 was learned under thresholds for things that stand out well. */
static const Contrast FIRST_CONTRAST = {.squares = 100, .sum = 1};

static uint32_t get_word(const uint8_t *p)
{
    return (uint32_t)p[0] | (uint32_t)p[1] << 8 | (uint32_t)p[2] << 16 | (uint32_t)p[3] << 24;
}

static void put_word(uint8_t *p, uint32_t word)
{
    for (int i = 0; i < WORD; i++)
        p[i] = (uint8_t)(word >> 8 * i);
}

/* One walk over the body serves to write it, to check it and to read it. */
typedef struct Walk {
    enum { WRITE, CHECK, READ } action;
    uint8_t *out;
    const uint8_t *in;
    size_t at;
    bool bad;
} Walk;

typedef struct Range {
    float low, high;
} Range;

/* Far beyond what any footage gives, and small enough that no product of them overflows. */
static const Range SIGNED = {-1e6f, 1e6f}, POSITIVE = {0, 1e6f}, SUMS = {-1e12f, 1e12f};

static void walk_floats(Walk *walk, float *values, int count, Range range)
{
    for (int i = 0; i < count; i++, walk->at += WORD) {
        uint32_t word;
        float value;
        if (walk->action == WRITE) {
            value = clampf(values[i], range.low, range.high);
            memcpy(&word, &value, WORD);
            put_word(walk->out + walk->at, word);
            continue;
        }
        word = get_word(walk->in + walk->at);
        memcpy(&value, &word, WORD);
        walk->bad |= !(value >= range.low && value <= range.high);
        if (walk->action == READ)
            values[i] = value;
    }
}

/* Two to a word, the left one in the low half. */
static void walk_detail(Walk *walk, int16_t *detail, int pairs)
{
    for (int i = 0; i < pairs; i++, detail += 2, walk->at += WORD) {
        if (walk->action == WRITE) {
            put_word(walk->out + walk->at,
                     (uint16_t)detail[0] | (uint32_t)(uint16_t)detail[1] << 16);
        } else if (walk->action == READ) {
            const uint32_t word = get_word(walk->in + walk->at);
            detail[0] = (int16_t)(uint16_t)word;
            detail[1] = (int16_t)(uint16_t)(word >> 16);
        }
    }
}

static void walk_bytes(Walk *walk, uint8_t *bytes, size_t count)
{
    if (walk->action == WRITE)
        memcpy(walk->out + walk->at, bytes, count);
    else if (walk->action == READ)
        memcpy(bytes, walk->in + walk->at, count);
    walk->at += count;
}

/* The file has floats. */
static void walk_basis(Walk *walk, Model *model, const Grid *grid, int first, int end)
{
    _Alignas(64) FloatRow row = {0};
    for (int run = first; run < end; run++)
        for (int y = 0; y < grid->height; y++) {
            if (walk->action == WRITE)
                read_basis(row, &grid->dsp, model, run, y);
            walk_floats(walk, row, grid->width, SIGNED);
            if (walk->action == READ)
                write_basis(model, &grid->dsp, row, run, y);
        }
}

/* The parts of the model beside its fields. */
typedef struct Summary {
    Coefficients light;
    float covariance[SUNDER_MAX_RANK][SUNDER_MAX_RANK];
    Shades shades;
    Contrast contrast;
} Summary;

static void walk_body(Walk *walk, Summary *summary, Model *model, const Grid *grid, int rank,
                      int version)
{
    walk_floats(walk, summary->light.gain, CHANNELS, SIGNED);
    walk_floats(walk, summary->light.offset, CHANNELS, SIGNED);
    walk_floats(walk, summary->light.weight, rank, SIGNED);
    for (int k = 0; k < rank; k++)
        walk_floats(walk, summary->covariance[k], rank, SUMS);
    walk_floats(walk, summary->shades.found, 2 * SHADES, SUMS);
    walk_floats(walk, summary->shades.expected, 2 * SHADES, SUMS);
    walk_basis(walk, model, grid, 0, CHANNELS);
    for (int field = 0; field < FIELDS; field++)
        for (int y = 0; y < grid->height; y++)
            walk_floats(walk, field_row_out(model, field, y), grid->width, POSITIVE);
    walk_basis(walk, model, grid, CHANNELS, run_count(rank));
    for (int y = 0; y < 2 * grid->height; y++)
        walk_detail(walk, detail_row_out(model, y), grid->width);
    if (version < 2)
        return;
    walk_floats(walk, &summary->contrast.squares, 1, POSITIVE);
    walk_floats(walk, &summary->contrast.sum, 1, POSITIVE);
    for (int c = 0; c < CHANNELS; c++)
        for (int y = 0; y < grid->height; y++)
            walk_bytes(walk, plane_row_out(&model->replaced[c], y), (size_t)grid->width);
}

static size_t size_of(const Grid *grid, int rank, int version)
{
    const size_t cells = (size_t)grid->width * (size_t)grid->height;
    const size_t summary = (size_t)2 * (CHANNELS + 2 * SHADES) + (size_t)rank * (size_t)(rank + 1);
    const size_t first =
        HEAD_BYTES + WORD * (summary + cells * (size_t)(run_count(rank) + FIELDS + 2) + 1);
    return version < 2 ? first : first + (size_t)2 * WORD + CHANNELS * cells;
}

size_t sdr_model_size(const Grid *grid, int rank)
{
    return size_of(grid, rank, FORMAT_VERSION);
}

static uint32_t checksum(const uint8_t *bytes, size_t size)
{
    return (uint32_t)crc32_z(0, bytes, size);
}

void sdr_model_write(uint8_t *bytes, const Model *model, const Grid *grid, InputSize input)
{
    const int head[HEAD_WORDS] = {FORMAT_VERSION, input.width, input.height,
                                  input.scale,    model->rank, model->updates};
    memcpy(bytes, MAGIC, sizeof MAGIC);
    for (size_t i = 0; i < HEAD_WORDS; i++)
        put_word(bytes + sizeof MAGIC + i * WORD, (uint32_t)head[i]);

    Summary summary = {.light = model->light, .shades = model->shades, .contrast = model->contrast};
    for (int k = 0; k < model->rank; k++)
        for (int j = 0; j < model->rank; j++)
            summary.covariance[k][j] = (float)model->covariance[k][j];
    /* A walk that writes bytes only reads the model. */
    Walk walk = {.action = WRITE, .out = bytes, .at = HEAD_BYTES};
    walk_body(&walk, &summary, (Model *)model, grid, model->rank, FORMAT_VERSION);
    put_word(bytes + walk.at, checksum(bytes, walk.at));
}

SunderStatus sdr_model_read(Model *model, const Grid *grid, InputSize input, const uint8_t *bytes,
                            size_t size)
{
    if (size < HEAD_BYTES + WORD || memcmp(bytes, MAGIC, sizeof MAGIC) != 0 ||
        get_word(bytes + size - WORD) != checksum(bytes, size - WORD))
        return SUNDER_ERR_DATA;
    uint32_t head[HEAD_WORDS];
    for (size_t i = 0; i < HEAD_WORDS; i++)
        head[i] = get_word(bytes + sizeof MAGIC + i * WORD);
    if (!head[HEAD_VERSION] || head[HEAD_VERSION] > FORMAT_VERSION)
        return head[HEAD_VERSION] ? SUNDER_ERR_UNSUPPORTED : SUNDER_ERR_DATA;
    if (head[HEAD_WIDTH] != (uint32_t)input.width || head[HEAD_HEIGHT] != (uint32_t)input.height ||
        head[HEAD_SCALE] != (uint32_t)input.scale || head[HEAD_RANK] > (uint32_t)model->rank)
        return SUNDER_ERR_MISMATCH;
    const int rank = (int)head[HEAD_RANK], version = (int)head[HEAD_VERSION];
    if (size != size_of(grid, rank, version) || head[HEAD_UPDATES] > MATURE_UPDATES)
        return SUNDER_ERR_DATA;

    Summary summary = {0};
    Walk walk = {.action = CHECK, .in = bytes, .at = HEAD_BYTES};
    walk_body(&walk, &summary, model, grid, rank, version);
    if (walk.bad)
        return SUNDER_ERR_DATA;
    walk = (Walk){.action = READ, .in = bytes, .at = HEAD_BYTES};
    walk_body(&walk, &summary, model, grid, rank, version);

    model->light = summary.light;
    model->shades = summary.shades;
    model->contrast = version < 2 ? FIRST_CONTRAST : summary.contrast;
    for (int c = 0; version < 2 && c < CHANNELS; c++)
        sdr_plane_fill(&model->replaced[c], 0);
    model->updates = (int)head[HEAD_UPDATES];
    for (int k = 0; k < model->rank; k++)
        for (int j = 0; j < model->rank; j++)
            model->covariance[k][j] = summary.covariance[k][j];
    for (int k = rank; k < model->rank; k++)
        sdr_seed_direction(model, grid, k);
    model->edits++;
    return SUNDER_OK;
}
