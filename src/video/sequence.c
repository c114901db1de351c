#include "sequence.h"

#include <ctype.h>
#include <dirent.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define DIGITS "0123456789"

typedef struct Pattern {
    const char *name;          /* the last component */
    const char *mark, *suffix; /* the % and what follows the d */
    int width;
} Pattern;

static bool parse_pattern(Pattern *pattern, const char *path)
{
    const char *slash = strrchr(path, '/');
    *pattern = (Pattern){.name = slash ? slash + 1 : path};
    for (const char *p = pattern->name; (p = strchr(p, '%')) != NULL; p++) {
        const size_t digits = strspn(p + 1, DIGITS);
        if (p[1 + digits] == 'd' && digits <= 3)
            *pattern = (Pattern){pattern->name, p, p + digits + 2, (int)strtol(p + 1, NULL, 10)};
    }
    return pattern->mark != NULL;
}

enum AVCodecID image_codec(const char *path)
{
    const AVOutputFormat *images = av_guess_format("image2", NULL, NULL);
    if (!images || !(av_match_ext(path, images->extensions) || av_match_ext(path, "webp")))
        return AV_CODEC_ID_NONE;
    return av_guess_codec(images, NULL, path, NULL, AVMEDIA_TYPE_VIDEO);
}

bool sequence_is_pattern(const char *path)
{
    Pattern pattern;
    return parse_pattern(&pattern, path) && image_codec(path) != AV_CODEC_ID_NONE;
}

void sequence_path(char *path, size_t size, const char *pattern, int64_t number)
{
    Pattern parts;
    if (parse_pattern(&parts, pattern))
        snprintf(path, size, "%.*s%0*" PRId64 "%s", (int)(parts.mark - pattern), pattern,
                 parts.width, number, parts.suffix);
    else
        av_strlcpy(path, pattern, size);
}

static bool fits(const Pattern *pattern, const char *name)
{
    const size_t prefix = (size_t)(pattern->mark - pattern->name);
    if (strncmp(name, pattern->name, prefix) != 0)
        return false;
    const size_t rest = strlen(name + prefix), suffix = strlen(pattern->suffix);
    return rest >= suffix + (size_t)FFMAX(pattern->width, 1) &&
           strspn(name + prefix, DIGITS) >= rest - suffix &&
           !strcmp(name + prefix + rest - suffix, pattern->suffix);
}

/* Runs of digits compare by value, whatever their padding. */
static int compare_paths(const void *left, const void *right)
{
    const char *a = *(char *const *)left, *b = *(char *const *)right;
    while (*a && *b) {
        size_t length = 1;
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            a += strspn(a, "0");
            b += strspn(b, "0");
            length = strspn(a, DIGITS);
            if (length != strspn(b, DIGITS))
                return length < strspn(b, DIGITS) ? -1 : 1;
        }
        const int order = memcmp(a, b, length);
        if (order)
            return order;
        a += length;
        b += length;
    }
    return *a || *b ? strcmp(a, b) : strcmp(*(char *const *)left, *(char *const *)right);
}

void sequence_sort(Sequence *sequence)
{
    if (sequence->count)
        qsort(sequence->paths, sequence->count, sizeof *sequence->paths, compare_paths);
}

int sequence_add(Sequence *sequence, const char *folder, const char *name)
{
    if (!(sequence->count & (sequence->count - 1))) { /* full at every power of two */
        char **paths = av_realloc_array(sequence->paths, 2 * sequence->count + 1, sizeof *paths);
        if (!paths)
            return AVERROR(ENOMEM);
        sequence->paths = paths;
    }
    sequence->paths[sequence->count] = av_append_path_component(folder, name);
    return sequence->paths[sequence->count++] ? 0 : AVERROR(ENOMEM);
}

int sequence_list(Sequence *sequence, const char *folder_or_pattern)
{
    *sequence = (Sequence){0};
    struct stat file;
    Pattern pattern;
    const bool whole = (stat(folder_or_pattern, &file) == 0 && S_ISDIR(file.st_mode)) ||
                       !parse_pattern(&pattern, folder_or_pattern);
    char path[PATH_MAX];
    av_strlcpy(path, folder_or_pattern, sizeof path);
    const char *folder = whole ? path : av_dirname(path);
    DIR *listing = opendir(*folder ? folder : "/");
    if (!listing)
        return AVERROR(errno);

    int status = 0;
    for (const struct dirent *entry; !status && (entry = readdir(listing)) != NULL;) {
        const char *name = entry->d_name;
        if (whole ? *name != '.' && image_codec(name) != AV_CODEC_ID_NONE : fits(&pattern, name))
            status = sequence_add(sequence, *folder ? folder : "/", name);
    }
    closedir(listing);
    if (status < 0)
        sequence_free(sequence);
    sequence_sort(sequence);
    return status;
}

void sequence_free(Sequence *sequence)
{
    for (size_t i = 0; i < sequence->count; i++)
        av_free(sequence->paths[i]);
    av_freep(&sequence->paths);
    sequence->count = 0;
}
