#include "file_name.h"

#include <libavutil/avstring.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

bool path_is_folder(const char *path)
{
    return *path && path[strlen(path) - 1] == '/';
}

const char *path_folder(char folder[PATH_MAX], const char *path)
{
    av_strlcpy(folder, path, PATH_MAX);
    const char *name = av_dirname(folder);
    return *name ? name : "/";
}

bool path_is_stream(const char *path)
{
    struct stat facts;
    return !strcmp(path, "-") ||
           (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode) && !S_ISDIR(facts.st_mode));
}

void path_identify(char key[PATH_KEY_BYTES], const char *path)
{
    char folder[PATH_MAX];
    struct stat facts;
    const bool exists = stat(path, &facts) == 0;
    if (exists || stat(path_folder(folder, path), &facts) == 0)
        snprintf(key, PATH_KEY_BYTES, "%jx:%jx/%s", (uintmax_t)facts.st_dev,
                 (uintmax_t)facts.st_ino, exists ? "" : av_basename(path));
    else
        av_strlcpy(key, path, PATH_KEY_BYTES);
}

bool path_is_same(const char *a, const char *b)
{
    char first[PATH_KEY_BYTES], second[PATH_KEY_BYTES];
    path_identify(first, a);
    path_identify(second, b);
    return !strcmp(first, second);
}
