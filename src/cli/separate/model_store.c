#include "model_store.h"

#include <libavutil/mem.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/arguments/area.h"
#include "video/file.h"
#include "video/file_path.h"

/* Read before the library checks it. A model for other settings may be larger than ours. */
#define MAX_MODEL_BYTES (((size_t)1 << 31) - 4096)

static bool open_stream(ModelStore *model, const Arguments *arguments, const char *name,
                        const VideoFormat *format, Error *error)
{
    const int width = format->width, height = format->height;
    if (width < SUNDER_MIN_SIDE || height < SUNDER_MIN_SIDE)
        return fail(error, "%s: %dx%d is too small: the least is %d pixels a side", name, width,
                    height, SUNDER_MIN_SIDE);
    const SunderStatus status = sunder_open(&model->sunder, &arguments->settings, width, height);
    if (status == SUNDER_ERR_UNSUPPORTED)
        return fail(error,
                    "%s: this machine lacks the --cpu asked for, or --solver %s cannot solve "
                    "a window",
                    name, arguments->settings.solver);
    if (status < 0)
        return fail(error, "%s: cannot separate %dx%d with these settings: %s", name, width, height,
                    sunder_status_text(status));
    model->width = width;
    model->height = height;
    return true;
}

static bool set_ignore(ModelStore *model, const TextList *areas, const char *name, Error *error)
{
    if (!areas->count)
        return true;
    uint8_t *mask = calloc((size_t)model->width, (size_t)model->height);
    if (!mask)
        return fail_memory(error);
    Error problem;
    const bool drawn = ignore_draw(areas, mask, model->width, model->height, &problem);
    const SunderStatus status = drawn ? sunder_set_ignore(model->sunder, mask, model->width) : 0;
    free(mask);
    return (drawn && status >= 0) ||
           fail(error, "%s: %s", name, drawn ? sunder_status_text(status) : problem.text);
}

static bool follow_objects(ModelStore *model, const Footage *footage, Error *error)
{
    SunderStatus status =
        sunder_track(model->sunder, footage->live ? SUNDER_CAMERA_DELAY : SUNDER_FILE_DELAY);
    if (status >= 0)
        status = borders_watch(footage->borders, model->sunder);
    return status >= 0 || fail(error, "%s: cannot follow objects: %s", footage->paths->input.name,
                               sunder_status_text(status));
}

static void explain(SunderStatus status, const ModelStore *model, const Paths *paths, Error *error)
{
    const char *path = paths->of[PATH_LOAD_MODEL];
    if (status == SUNDER_ERR_MISMATCH)
        error_set(error, "%s: a model for another size, --scale or --rank than %s (%dx%d)", path,
                  paths->input.name, model->width, model->height);
    else
        error_set(error, "%s: %s", path,
                  status == SUNDER_ERR_DATA          ? "not a model, or damaged"
                  : status == SUNDER_ERR_UNSUPPORTED ? "a model of a later release"
                                                     : sunder_status_text(status));
}

/* `error` says why, and goes on saying so if this fails. */
static bool set_aside(const char *path, Error *error)
{
    char target[PATH_MAX], wanted[PATH_MAX + sizeof ".old"], aside[PATH_MAX];
    struct stat facts;
    const char *file = lstat(path, &facts) == 0 && S_ISLNK(facts.st_mode) && realpath(path, target)
                           ? target
                           : path;
    snprintf(wanted, sizeof wanted, "%s.old", file);
    file_find_free_name(aside, wanted);
    if (stat(file, &facts) < 0 || !S_ISREG(facts.st_mode) || rename(file, aside) < 0)
        return false;
    message_error("%s; it is kept as %s, and a new one is learned", error->text, aside);
    return true;
}

static bool load(ModelStore *model, const Paths *paths, bool unattended, Error *error)
{
    const char *path = paths->of[PATH_LOAD_MODEL];
    /* A camera names one file for both, and its first run has yet to write it. */
    const bool own = *path && path_is_same(path, paths->of[PATH_SAVE_MODEL]);
    if (!*path || (own && access(path, F_OK) < 0))
        return true;
    uint8_t *bytes;
    size_t size;
    if (!file_load(path, MAX_MODEL_BYTES, &bytes, &size, error))
        return false;
    const SunderStatus status = sunder_load_model(model->sunder, bytes, size);
    av_free(bytes);
    model->learned = status >= 0;
    if (model->learned)
        return true;
    explain(status, model, paths, error);
    return own && unattended && status != SUNDER_ERR_MEMORY && set_aside(path, error);
}

bool model_store_prepare(ModelStore *model, const Arguments *arguments, const Footage *footage,
                         Stats *stats, Error *error)
{
    const VideoFormat *format = footage->format;
    const char *name = footage->paths->input.name;
    if (arguments->carry && model->learned) {
        if (model->width == format->width && model->height == format->height)
            return true;
        message_note("%s: its size differs from the last input's, so the model starts afresh",
                     name);
    }
    model_store_close(model, stats);
    if (!open_stream(model, arguments, name, format, error) ||
        !set_ignore(model, &arguments->ignore, name, error) ||
        (arguments->following && !follow_objects(model, footage, error)) ||
        !load(model, footage->paths, footage->unattended, error))
        return false;
    sunder_freeze(model->sunder, arguments->freeze);
    return true;
}

SunderStatus model_store_serialize(const ModelStore *model, AVBufferRef **bytes)
{
    *bytes = av_buffer_alloc(sunder_model_size(model->sunder));
    return *bytes ? sunder_save_model(model->sunder, (*bytes)->data, (*bytes)->size)
                  : SUNDER_ERR_MEMORY;
}

void model_store_close(ModelStore *model, Stats *stats)
{
    if (model->sunder)
        stats_add_stream(stats, model->sunder);
    sunder_close(&model->sunder);
    model->learned = false;
}
