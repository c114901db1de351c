#include "file_path.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/error.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

int file_make_folders(const char *path)
{
    char folder[PATH_MAX];
    av_strlcpy(folder, path, sizeof folder);
    for (char *slash = folder; *slash && (slash = strchr(slash + 1, '/')) != NULL; *slash = '/') {
        *slash = '\0';
        if (mkdir(folder, 0777) < 0 && errno != EEXIST)
            return AVERROR(errno);
    }
    return 0;
}

void file_find_free_name(char name[PATH_MAX], const char *path)
{
    const char *dot = strrchr(av_basename(path), '.'), *extension = dot ? dot : strchr(path, '\0');
    struct stat facts;
    av_strlcpy(name, path, PATH_MAX);
    for (int number = 2; stat(name, &facts) == 0 && S_ISREG(facts.st_mode); number++)
        snprintf(name, PATH_MAX, "%.*s-%d%s", (int)(extension - path), path, number, extension);
}
