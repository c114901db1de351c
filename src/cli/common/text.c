#include "text.h"

#include <iconv.h>
#include <libavutil/avstring.h>
#include <libavutil/mem.h>
#include <stdlib.h>
#include <string.h>

#include "video/file.h"

#define MAX_TEXT_BYTES ((size_t)16 << 20)

bool text_list_add(TextList *list, const char *item)
{
    const char **items = realloc(list->items, ((size_t)list->count + 1) * sizeof *items);
    if (!items)
        return false;
    items[list->count++] = item;
    list->items = items;
    return true;
}

int text_list_find(const TextList *list, const char *item)
{
    for (int i = 0; i < list->count; i++)
        if (!strcmp(list->items[i], item))
            return i;
    return -1;
}

bool text_list_add_copy(TextList *list, const char *item)
{
    char *copy = strdup(item);
    if (copy && text_list_add(list, copy))
        return true;
    free(copy);
    return false;
}

void text_list_free_copies(TextList *list)
{
    for (int i = 0; i < list->count; i++)
        free((void *)list->items[i]);
    free(list->items);
    *list = (TextList){0};
}

bool text_load_password(const char *path, char *password, size_t size, Error *error)
{
    char *text;
    if (!text_load(path, &text, error))
        return false;
    text[strcspn(text, "\n")] = '\0';
    const size_t length = av_strlcpy(password, text, size);
    av_free(text);
    return (length && length < size) || fail(error, "%s: its first line is not a password", path);
}

int utf8_length(const char *text)
{
    const uint8_t *start = (const uint8_t *)text, *next = start;
    int32_t code;
    const int status =
        av_utf8_decode(&code, &next, start + strnlen(text, 4), AV_UTF8_FLAG_ACCEPT_NON_CHARACTERS);
    return status < 0 ? 0 : (int)(next - start);
}

void text_add_cell(AVBPrint *out, const char *text, bool is_number)
{
    /* Whoever opens the file may split it at another mark than ours. */
    const bool quoted = strpbrk(text, ",;|\t\"\n\r") != NULL;
    av_bprint_chars(out, '"', quoted);
    av_bprint_chars(out, '\'', *text && strchr("=+-@", *text) && !is_number);
    for (; *text; text++)
        av_bprint_chars(out, *text, *text == '"' ? 2 : 1);
    av_bprint_chars(out, '"', quoted);
}

/* Text starts with a byte-order mark or an ASCII character, so zeros give wide encodings away. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return NULL;
    const bool little = (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]);
    if (size >= 4 && (little ? !bytes[2] && !bytes[3] : !bytes[0] && !bytes[1]))
        return little ? "UTF-32LE" : "UTF-32BE";
    if (little || (bytes[0] == 0xfe && bytes[1] == 0xff) || !bytes[0])
        return little ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static bool to_utf8(const char *encoding, uint8_t **bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = 2 * *size;
    char *in = (char *)*bytes, *result = av_mallocz(room + 1), *out = result;
    const bool whole = result && iconv(converter, &in, size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    av_free(*bytes);
    *bytes = (uint8_t *)result;
    *size = (size_t)(out - result);
    return whole;
}

static void tidy(char *text)
{
    static const char *const replacements[][2] = {
        {"\r\n", "\n"}, {"\r", "\n"},   {"\032", ""},    /* DOS's end of file */
        {"\ufeff", ""}, {"\u200b", ""}, {"\u00a0", " "}, /* invisible, and no-break space */
    };
    char *out = text;
    for (const char *in = text; *in;) {
        size_t i = 0;
        while (i < FF_ARRAY_ELEMS(replacements) && !av_strstart(in, replacements[i][0], &in))
            i++;
        if (i == FF_ARRAY_ELEMS(replacements))
            *out++ = *in++;
        else if (*replacements[i][1])
            *out++ = *replacements[i][1];
    }
    *out = '\0';
}

bool text_load(const char *path, char **text, Error *error)
{
    uint8_t *bytes;
    size_t size;
    *text = NULL;
    if (!file_load(path, MAX_TEXT_BYTES, &bytes, &size, error))
        return false;
    const char *encoding = wide_encoding(bytes, size);
    if ((encoding && !to_utf8(encoding, &bytes, &size)) || memchr(bytes, 0, size)) {
        av_free(bytes);
        return fail(error, "%s: not a text file", path);
    }
    *text = (char *)bytes;
    tidy(*text);
    return true;
}
