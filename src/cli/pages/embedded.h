/* The files of web/, which the build turns into C with scripts/embed.py. */
#ifndef SUNDER_CLI_PAGES_EMBEDDED_H
#define SUNDER_CLI_PAGES_EMBEDDED_H

#include <string.h>

typedef struct Embedded {
    const char *name, *text;
} Embedded;

extern const Embedded embedded_files[]; /* ends with zeros */

/* NULL if there is none of that name. */
static inline const char *embedded_text(const char *name)
{
    const Embedded *file = embedded_files;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    return file->text;
}

#endif
