#include "config.h"

#include <ctype.h>
#include <ini.h>
#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <libavutil/mem.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/text.h"
#include "value.h"

#define BLANKS " \t"

enum { MAX_LINE_BYTES = 1 << 16 };

typedef struct Reader {
    Options *options;
    const char *rest; /* of the text */
    int line;
    int *set_on; /* for each option, the line that set it */
    bool failed;
    Error error;
} Reader;

/* Hands inih one line without its indent, which it would take for a continuation. */
static char *next_line(char *line, int size, void *stream)
{
    Reader *reader = stream;
    if (!*reader->rest || reader->failed)
        return NULL;
    reader->line++;
    const char *start = reader->rest + strspn(reader->rest, BLANKS);
    const size_t length = strcspn(start, "\n");
    reader->rest = start + length + (start[length] == '\n');
    if (length + 3 > (size_t)size && !strchr(";#", *start)) {
        reader->failed = !fail(&reader->error, "the line is over %d bytes long", size - 3);
        return NULL;
    }
    snprintf(line, (size_t)size, "%.*s\n", (int)FFMIN(length, (size_t)size - 3), start);
    return line;
}

/* "--Absorb_After" is "absorb-after". */
static void normalise_key(char *name, size_t size, const char *key)
{
    av_strlcpy(name, key + strspn(key, "-"), size);
    for (char *p = name; *p; p++)
        *p = (char)(*p == '_' || *p == ' ' ? '-' : av_tolower(*p));
}

/* In text, as in "gate #2.mkv" or "0,0 9,9 ; 20,0 29,9", a number after the mark is no comment. */
static bool starts_comment(const char *p, bool in_text)
{
    if (!strchr(BLANKS, p[0]) || (p[1] != ';' && p[1] != '#'))
        return false;
    const char *after = p[1] == ';' ? p + 2 + strspn(p + 2, BLANKS "([") : p + 2;
    return !in_text || !isdigit((unsigned char)*after);
}

/* Cuts off a comment, and quotes around the value. */
static char *bare_value(char *value, bool is_text)
{
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(quotes); i++) {
        if (!av_strstart(value, quotes[i][0], NULL))
            continue;
        char *inside = value + strlen(quotes[i][0]), *close = strstr(inside, quotes[i][1]);
        const char *after = close ? close + strlen(quotes[i][1]) : NULL;
        if (after && strchr(";#", after[strspn(after, BLANKS)])) {
            *close = '\0';
            return inside;
        }
    }
    char *end = value;
    while (*end && !starts_comment(end, is_text))
        end++;
    while (end > value && strchr(BLANKS, end[-1]))
        end--;
    *end = '\0';
    return value;
}

static bool is_utf8(const char *text)
{
    for (int length; *text; text += length)
        if (!(length = utf8_length(text)))
            return false;
    return true;
}

static bool set_option(Reader *reader, const char *key, const char *text, Error *error)
{
    Options *options = reader->options;
    char name[64];
    const Option *option;
    bool negated;
    normalise_key(name, sizeof name, key);
    if (!option_find(options->command, name, "", &option, &negated, error))
        return false;
    if (negated)
        return fail(error, "write '%s = no' for %s", option->name, name);
    if (option->type == OPTION_CONFIG)
        return fail(error, "one config file cannot name another; repeat --%s", name);
    int *set_on = &reader->set_on[option - options->command->options];
    if (*set_on && option->type != OPTION_LIST)
        return fail(error, "%s is already set on line %d", name, *set_on);
    *set_on = reader->line;

    if (!text_list_add_copy(&options->owned, text))
        return fail_memory(error);
    char *copy = (char *)options->owned.items[options->owned.count - 1];
    const char *value =
        bare_value(copy, option->type == OPTION_TEXT || option->type == OPTION_LIST);
    if (!is_utf8(value))
        return fail(error, "%s: the value is in a legacy encoding; save the file as UTF-8", name);
    Error problem;
    return value_set(option, options->target, value, &problem) ||
           fail(error, "%s: %s", name, problem.text);
}

static int on_entry(void *user, const char *section, const char *key, const char *value)
{
    (void)section;
    Reader *reader = user;
    reader->failed = !set_option(reader, key, value, &reader->error);
    return !reader->failed;
}

ExitStatus config_read(Options *options, const char *path, Error *error)
{
    char *text;
    if (!text_load(path, &text, error))
        return STATUS_FAILED;
    size_t count = 1;
    for (const Option *option = options->command->options; option->name; option++)
        count++;
    Reader reader = {.options = options, .rest = text, .set_on = calloc(count, sizeof(int))};
#ifdef HAVE_INI_SETTINGS /* Debian's inih; elsewhere lines are short and " ;" always is a comment  \
                          */
    ini_max_line = MAX_LINE_BYTES;
    ini_allow_inline_comments = false;
#endif
    const int bad_line =
        reader.set_on ? ini_parse_stream(next_line, &reader, on_entry, &reader) : -1;
    free(reader.set_on);
    av_free(text);
    if (bad_line < 0) {
        error_set(error, "%s: out of memory", path);
        return STATUS_FAILED;
    }
    if (bad_line && !(reader.failed && bad_line == reader.line))
        error_set(error, "%s, line %d: expected 'option = value', a [section] or a # comment", path,
                  bad_line);
    else if (reader.failed)
        error_set(error, "%s, line %d: %s", path, reader.line, reader.error.text);
    return bad_line || reader.failed ? STATUS_USAGE : STATUS_OK;
}
