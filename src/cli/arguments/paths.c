#include "paths.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/bprint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PLACEHOLDERS "{name}, {parent}, {index} or {time}"

static void add_parent(AVBPrint *out, const Address *input)
{
    char folder[PATH_MAX], real[PATH_MAX];
    const bool local = input->kind == ADDRESS_FILE || input->kind == ADDRESS_IMAGES;
    const bool known = local && realpath(path_folder(folder, input->location), real) && real[1];
    av_bprintf(out, "%s", known ? av_basename(real) : "_");
}

static bool expand(char *path, const char *pattern, const Address *input, int index, int count,
                   time_t started, Error *error)
{
    AVBPrint out;
    av_bprint_init_for_buffer(&out, path, PATH_MAX);
    for (const char *p = pattern; *p;) {
        const size_t word = *p == '{' ? strspn(p + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
        struct tm utc;
        if (av_strstart(p, "{name}", &p))
            av_bprintf(&out, "%s", input->stem);
        else if (av_strstart(p, "{parent}", &p))
            add_parent(&out, input);
        else if (av_strstart(p, "{index}", &p))
            av_bprintf(&out, "%0*d", snprintf(NULL, 0, "%d", count), index + 1);
        else if (av_strstart(p, "{time}", &p))
            av_bprint_strftime(&out, "%Y%m%dT%H%M%SZ", gmtime_r(&started, &utc));
        else if (word && p[word + 1] == '}')
            return fail(error, "%s: %.*s is not one of " PLACEHOLDERS, pattern, (int)word + 2, p);
        else
            av_bprint_chars(&out, *p++, 1);
    }
    return out.len < PATH_MAX - NAME_MAX || fail(error, "%.60s...: the name is too long", pattern);
}

bool paths_expand(Paths *paths, const Arguments *arguments, int index, time_t started, Error *error)
{
    address_parse(&paths->input, arguments->inputs.items[index], arguments->source.format);
    for (int i = 0; i < PATH_COUNT; i++) {
        const char *pattern = arguments->paths[i];
        if (!expand(paths->of[i], pattern ? pattern : "", &paths->input, index,
                    arguments->inputs.count, started, error))
            return false;
        if (i < LAYER_COUNT && path_is_folder(paths->of[i]))
            av_strlcat(paths->of[i], "%06d.png", PATH_MAX);
    }
    const char *background = arguments->paths[LAYER_BACKGROUND];
    paths->still = background && sink_kind(background) == SINK_STILL;
    return true;
}

bool paths_is_sequence(const Paths *paths, int index)
{
    return index < LAYER_COUNT && !(index == LAYER_BACKGROUND && paths->still) &&
           sink_kind(paths->of[index]) == SINK_SEQUENCE;
}

/* The folder that an output goes into, and how many of its last components may be made. */
static const char *output_folder(char folder[PATH_MAX], const Paths *paths,
                                 const Arguments *arguments, int index, int *makeable)
{
    const char *brace = strchr(arguments->paths[index], '{');
    *makeable = index == PATH_CLIPS && brace && !path_is_folder(brace);
    for (const char *p = brace; p && *p; p++)
        *makeable += *p == '/';
    /* One more for the folder that holds a batch's outputs, images or clips. */
    *makeable += brace || index == PATH_CLIPS || paths_is_sequence(paths, index);
    av_strlcpy(folder, paths->of[index], PATH_MAX);
    if (index != PATH_CLIPS)
        return path_folder(folder, paths->of[index]);
    for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/';)
        folder[--length] = '\0';
    return folder;
}

/* Returns 0 or an errno. Without `make`, only says whether it could. */
static int prepare_folder(const char *path, int makeable, bool make)
{
    char folder[PATH_MAX], parent[PATH_MAX];
    struct stat facts;
    size_t missing = 0, ends[PATH_MAX / 2];
    av_strlcpy(folder, path, sizeof folder);
    while (stat(folder, &facts) < 0) {
        if (errno != ENOENT || missing == (size_t)makeable)
            return errno;
        ends[missing++] = strlen(folder);
        av_strlcpy(folder, path_folder(parent, folder), sizeof folder);
    }
    if (!S_ISDIR(facts.st_mode))
        return ENOTDIR;
    if (access(folder, W_OK | X_OK) < 0)
        return errno;
    while (make && missing) {
        av_strlcpy(folder, path, ends[--missing] + 1);
        if (mkdir(folder, 0777) < 0 && errno != EEXIST)
            return errno;
    }
    return 0;
}

static bool prepare_folders(const Paths *paths, const Arguments *arguments, bool make, Error *error)
{
    for (int i = 0; i < PATH_LOAD_MODEL; i++) {
        if (!*paths->of[i] || path_is_stream(paths->of[i]))
            continue;
        char buffer[PATH_MAX];
        int makeable;
        const char *folder = output_folder(buffer, paths, arguments, i, &makeable);
        const int cause = prepare_folder(folder, makeable, make);
        if (cause)
            return fail(error, "%s: cannot write: %s", paths->of[i], strerror(cause));
    }
    return true;
}

bool paths_check_folders(const Paths *paths, const Arguments *arguments, Error *error)
{
    return prepare_folders(paths, arguments, false, error);
}

bool paths_make_folders(const Paths *paths, const Arguments *arguments, Error *error)
{
    return prepare_folders(paths, arguments, true, error);
}
