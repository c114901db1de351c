#include "link.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/file_name.h"

/* The path from the root, without symbolic links as far as its folders exist. */
static void resolve(char out[PATH_MAX], const char *path)
{
    char folder[PATH_MAX];
    const char *rest = av_basename(path);
    if (!realpath(path_folder(folder, path), out)) {
        rest = path + (*path == '/');
        if (*path == '/' || !realpath(".", out))
            *out = '\0';
    }
    av_strlcatf(out, PATH_MAX, "%s%s", path_is_folder(out) ? "" : "/", rest);
}

void link_print(AVBPrint *out, const char *page, const char *file)
{
    char from[PATH_MAX], to[PATH_MAX];
    resolve(from, page);
    resolve(to, file);
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '/')
            shared = i + 1;
    for (const char *p = from + shared; (p = strchr(p, '/')) != NULL; p++)
        av_bprintf(out, "../");
    for (const unsigned char *p = (unsigned char *)to + shared; *p; p++)
        av_bprintf(out, isalnum(*p) || strchr("/-._~", *p) ? "%c" : "%%%02X", *p);
}
