#include "model_store.h"

#include <libavutil/mem.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/arguments/ignore.h"
#include "video/file.h"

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

static bool load(ModelStore *model, const Paths *paths, Error *error)
{
    const char *path = paths->of[PATH_LOAD_MODEL];
    /* A camera names one file for both, and its first run has yet to write it. */
    if (!*path || (access(path, F_OK) < 0 && path_is_same(path, paths->of[PATH_SAVE_MODEL])))
        return true;
    uint8_t *bytes;
    size_t size;
    if (!file_load(path, MAX_MODEL_BYTES, &bytes, &size, error))
        return false;
    const SunderStatus status = sunder_load_model(model->sunder, bytes, size);
    av_free(bytes);
    model->learned = status >= 0;
    switch (status) {
    case SUNDER_ERR_DATA: return fail(error, "%s: not a model, or damaged", path);
    case SUNDER_ERR_UNSUPPORTED: return fail(error, "%s: a model of a later release", path);
    case SUNDER_ERR_MISMATCH:
        return fail(error, "%s: a model for another size, --scale or --rank than %s (%dx%d)", path,
                    paths->input.name, model->width, model->height);
    default: return status >= 0 || fail(error, "%s: %s", path, sunder_status_text(status));
    }
}

bool model_store_prepare(ModelStore *model, const Arguments *arguments, const Paths *paths,
                         const VideoFormat *format, Stats *stats, Error *error)
{
    const char *name = paths->input.name;
    if (arguments->carry && model->learned) {
        if (model->width == format->width && model->height == format->height)
            return true;
        message_note("%s: its size differs from the last input's, so the model starts afresh",
                     name);
    }
    model_store_close(model, stats);
    if (!open_stream(model, arguments, name, format, error) ||
        !set_ignore(model, &arguments->ignore, name, error) || !load(model, paths, error))
        return false;
    sunder_freeze(model->sunder, arguments->freeze);
    return true;
}

bool model_store_save(const ModelStore *model, const char *path, Error *error)
{
    const size_t size = sunder_model_size(model->sunder);
    uint8_t *bytes = malloc(size);
    const SunderStatus status =
        bytes ? sunder_save_model(model->sunder, bytes, size) : SUNDER_ERR_MEMORY;
    const bool ok = status < 0 ? fail(error, "%s: %s", path, sunder_status_text(status))
                               : file_replace(path, bytes, size, true, error);
    free(bytes);
    return ok;
}

void model_store_close(ModelStore *model, Stats *stats)
{
    if (model->sunder)
        stats_add_stream(stats, model->sunder);
    sunder_close(&model->sunder);
    model->learned = false;
}
