/* Text: lists of it, and files of it as editors save them. */
#ifndef SUNDER_CLI_COMMON_TEXT_H
#define SUNDER_CLI_COMMON_TEXT_H

#include <libavutil/bprint.h>
#include <stddef.h>
#include <stdint.h>

#include "video/error.h"

/* Starts as zeros. Free `items` with free(). */
typedef struct TextList {
    const char **items;
    int count;
} TextList;

bool text_list_add(TextList *list, const char *item);

/* The index of the first item that equals this, or -1. */
int text_list_find(const TextList *list, const char *item);

/* For a list that owns all its items. */
bool text_list_add_copy(TextList *list, const char *item);
void text_list_free_copies(TextList *list);

/* Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark and with any line ends, as UTF-8
 * with \n and plain spaces. Bytes of a legacy code page pass unchanged. Free with av_free(). */
bool text_load(const char *path, char **text, Error *error);

/* The file's first line, which has to fit. The error never quotes it. */
bool text_load_password(const char *path, char *password, size_t size, Error *error);

/* The bytes of the character that `text` starts with, or 0 if that is not valid UTF-8. */
int utf8_length(const char *text);

/* Adds one cell of CSV. What a spreadsheet would run as a formula gets an apostrophe in front. */
void text_add_cell(AVBPrint *out, const char *text, bool is_number);

static inline const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
