#include "csv_cells.h"

#include <csv.h>
#include <libavutil/avstring.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct Splitter {
    Cells *cells;
    size_t stored, count; /* bytes and cells so far */
    CellRow row;
    int line;
} Splitter;

static size_t count_of(const char *text, char character)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == character;
    return count;
}

/* Whether at least half the lines that hold anything have it outside quotes. */
static bool is_on_most_lines(const char *text, char delimiter)
{
    size_t lines = 0, with = 0;
    for (bool quoted = false, any = false, found = false;; text++) {
        if (!*text || (!quoted && *text == '\n')) {
            lines += any;
            with += found;
            any = found = false;
            if (!*text)
                return with && 2 * with >= lines;
        } else {
            quoted ^= *text == '"';
            found |= !quoted && *text == delimiter && (any || delimiter != ' ');
            any |= !av_isspace(*text);
        }
    }
}

/* A comma may be a decimal mark, and a space part of a label, so they come last. */
static char choose_delimiter(const char *text)
{
    for (const char *candidate = "\t;|, "; *candidate; candidate++)
        if (is_on_most_lines(text, *candidate))
            return *candidate;
    return ',';
}

static void end_cell(void *bytes, size_t size, void *user)
{
    Splitter *s = user;
    const char *text = bytes;
    while (size && av_isspace(text[size - 1]))
        size--;
    for (; size && av_isspace(*text); size--)
        text++;
    if (!size && s->cells->delimiter == ' ')
        return;
    if (size)
        memcpy(s->cells->store + s->stored, text, size);
    s->cells->starts[s->count++] = s->stored;
    s->stored += size + 1;
    s->row.count++;
    s->row.filled += size > 0;
}

static void end_row(int terminator, void *user)
{
    (void)terminator;
    Splitter *s = user;
    if (s->row.filled)
        s->cells->rows[s->cells->height++] = s->row;
    s->row = (CellRow){.first = s->count, .line = s->line + 1};
}

static int is_padding(unsigned char character)
{
    return character == ' ';
}

static bool parse(Splitter *s, struct csv_parser *parser, const char *text, Error *error)
{
    while (*text) {
        const size_t length = strcspn(text, "\n") + (strchr(text, '\n') != NULL);
        s->line++;
        if (csv_parse(parser, text, length, end_cell, end_row, s) != length)
            return fail_memory(error);
        text += length;
    }
    const int start = s->row.line;
    csv_set_opts(parser, CSV_STRICT | CSV_STRICT_FINI);
    return !csv_fini(parser, end_cell, end_row, s) ||
           fail(error, "line %d: a quote is never closed", start);
}

bool cells_split(Cells *cells, const char *text, char delimiter, Error *error)
{
    Splitter s = {.cells = cells};
    const bool hint =
        av_stristart(text, "sep=", NULL) && text[4] && strchr("\t;|,", text[4]); /* Excel's */
    cells->delimiter = (char)(delimiter ? delimiter : hint ? text[4] : choose_delimiter(text));
    text += hint ? strcspn(text, "\n") : 0;
    s.row.line = 1;

    const size_t lines = count_of(text, '\n') + count_of(text, '\r') + 1;
    const size_t most = lines + count_of(text, cells->delimiter);
    if (most > INT_MAX)
        return fail(error, "has too many cells");
    cells->store = calloc(strlen(text) + most, 1);
    cells->starts = calloc(most, sizeof *cells->starts);
    cells->rows = calloc(lines, sizeof *cells->rows);
    struct csv_parser parser;
    if (!cells->store || !cells->starts || !cells->rows || csv_init(&parser, CSV_REPALL_NL))
        return fail_memory(error);
    csv_set_delim(&parser, (unsigned char)cells->delimiter);
    csv_set_space_func(&parser, is_padding);
    const bool ok = parse(&s, &parser, text, error);
    csv_free(&parser);
    return ok;
}

void cells_free(Cells *cells)
{
    free(cells->store);
    free(cells->starts);
    free(cells->rows);
    *cells = (Cells){0};
}
