/* Text files as editors save them. */
#ifndef SUNDER_CLI_COMMON_TEXT_H
#define SUNDER_CLI_COMMON_TEXT_H

#include <stddef.h>
#include <stdint.h>

#include "video/error.h"

/* Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark and with any line ends, as UTF-8
 * with \n and plain spaces. Bytes of a legacy code page pass unchanged. Free with av_free(). */
bool text_load(const char *path, char **text, Error *error);

/* The bytes of the character that `text` starts with, or 0 if that is not valid UTF-8. */
int utf8_length(const char *text);

#endif
