#include "conflicts.h"

#include <errno.h>
#include <fnmatch.h>
#include <libavutil/avstring.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "video/sequence.h"

enum { CLAIM_INPUT = -1 };

typedef struct Claim {
    int use;   /* one of the paths, or CLAIM_INPUT */
    int input; /* the last whose output it is */
    char key[];
} Claim;

static int compare_claims(const void *a, const void *b)
{
    return strcmp(((const Claim *)a)->key, ((const Claim *)b)->key);
}

/* Returns the first claim on this file, which may be the new one, or NULL without memory. */
static Claim *claim(void **tree, const char *path, int use, int input)
{
    char key[PATH_KEY_BYTES];
    path_identify(key, path);
    Claim *fresh = malloc(sizeof *fresh + strlen(key) + 1);
    if (!fresh)
        return NULL;
    *fresh = (Claim){use, input};
    memcpy(fresh->key, key, strlen(key) + 1);
    Claim **found = tsearch(fresh, tree, compare_claims);
    if (!found || *found != fresh)
        free(fresh);
    return found ? *found : NULL;
}

static bool claim_inputs(void **tree, const Paths *paths)
{
    const Address *input = &paths->input;
    Sequence images = {0};
    if (input->kind == ADDRESS_IMAGES)
        sequence_list(&images, input->location);
    bool ok = claim(tree, strcmp(input->location, "-") ? input->location : "/dev/stdin",
                    CLAIM_INPUT, 0) != NULL;
    for (size_t i = 0; ok && i < images.count; i++)
        ok = claim(tree, images.paths[i], CLAIM_INPUT, 0) != NULL;
    sequence_free(&images);
    /* A clip of an earlier run, which a new clip could replace. */
    const char *mark = strrchr(av_basename(input->location), '_');
    if (mark && fnmatch("_[0-9]*h[0-9][0-9]m*s.*", mark, 0) == 0) {
        char clips[PATH_MAX + 2];
        snprintf(clips, sizeof clips, "%.*s_*", (int)(mark - input->location), input->location);
        ok = ok && claim(tree, clips, CLAIM_INPUT, 0);
    }
    const char *model = paths->of[PATH_LOAD_MODEL];
    if (*model && !path_is_same(model, paths->of[PATH_SAVE_MODEL]))
        ok = ok && claim(tree, model, CLAIM_INPUT, 0);
    return ok;
}

static ExitStatus claim_output(void **tree, const char *path, int use, int input, bool is_log,
                               bool may_exist, Error *error)
{
    const char *option = path_option(use);
    Claim *first = claim(tree, path, use, input);
    struct stat facts;
    const bool exists = stat(path, &facts) == 0;
    /* Inputs in a row may share their events, tracks, report and model. */
    const bool shared = first && first->input == input - 1 &&
                        (is_log || use == PATH_REPORT || use == PATH_SAVE_MODEL);
    if (!first) {
        error_set(error, "out of memory");
    } else if (first->use == CLAIM_INPUT) {
        error_set(error, "%s: is an input, and is never overwritten", path);
    } else if (first->use != use) {
        error_set(error, "--%s and --%s both name %s", path_option(first->use), option, path);
        return STATUS_USAGE;
    } else if (first->input != input && !shared) {
        error_set(error,
                  "--%s: several inputs would write %s; put {name}, {parent} or {index} in it",
                  option, path);
        return STATUS_USAGE;
    } else if (exists && S_ISDIR(facts.st_mode)) {
        error_set(error, "%s: cannot write: %s", path, strerror(EISDIR));
    } else if (exists && S_ISREG(facts.st_mode) && !may_exist) {
        error_set(error, "%s: exists; --force overwrites it%s", path,
                  is_log ? " and --append adds to it" : "");
    } else {
        first->input = input;
        return STATUS_OK;
    }
    return STATUS_FAILED;
}

static ExitStatus claim_outputs(void **tree, const Paths *paths, const Arguments *arguments,
                                int input, Error *error)
{
    ExitStatus status = STATUS_OK;
    for (int i = 0; i < PATH_LOAD_MODEL && status == STATUS_OK; i++) {
        char path[PATH_MAX];
        av_strlcpy(path, paths->of[i], sizeof path);
        const bool is_log = path_is_log(arguments, i);
        if (!*path ||
            (path_is_stream(path) && (is_log || i > PATH_TRACKS || arguments->inputs.count == 1)))
            continue;
        if (i == PATH_CLIPS)
            av_strlcatf(path, sizeof path, "%s%s_*", path_is_folder(path) ? "" : "/",
                        paths->input.stem);
        const bool may_exist =
            arguments->sink.overwrite || (is_log && arguments->append) ||
            (i == PATH_SAVE_MODEL && path_is_same(path, paths->of[PATH_LOAD_MODEL]));
        status = claim_output(tree, path, i, input, is_log, may_exist, error);
        Sequence images = {0};
        if (paths_is_sequence(paths, i))
            sequence_list(&images, path);
        for (size_t n = 0; n < images.count && status == STATUS_OK; n++)
            status = claim_output(tree, images.paths[n], i, input, is_log, may_exist, error);
        sequence_free(&images);
    }
    return status;
}

static ExitStatus check_all(void **tree, const Arguments *arguments, time_t started, Error *error)
{
    Paths paths;
    bool ok = true;
    for (int i = 0; i < arguments->configs.count; i++)
        ok = ok && claim(tree, arguments->configs.items[i], CLAIM_INPUT, 0);
    for (int i = 0; i < arguments->ignore.count; i++)
        ok = ok && claim(tree, arguments->ignore.items[i], CLAIM_INPUT, 0);
    for (int i = 0; i < arguments->zones.shapes.count; i++)
        ok = ok && claim(tree, arguments->zones.shapes.items[i], CLAIM_INPUT, 0);
    for (int i = 0; i < arguments->inputs.count; i++) {
        if (!paths_expand(&paths, arguments, i, started, error))
            return STATUS_USAGE;
        ok = ok && claim_inputs(tree, &paths);
    }
    ExitStatus status = ok || fail_memory(error) ? STATUS_OK : STATUS_FAILED;
    for (int i = 0; i < arguments->inputs.count && status == STATUS_OK; i++) {
        paths_expand(&paths, arguments, i, started, error);
        status = claim_outputs(tree, &paths, arguments, i, error);
        if (status == STATUS_OK && !paths_check_folders(&paths, arguments, error))
            status = STATUS_FAILED;
    }
    return status;
}

ExitStatus conflicts_check(const Arguments *arguments, time_t started, Error *error)
{
    void *tree = NULL;
    const ExitStatus status = check_all(&tree, arguments, started, error);
    tdestroy(tree, free);
    return status;
}
