/* Checks before the work that no output loses anything, and writes L and S as pictures. */
#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/common/file_name.h"
#include "decompose.h"
#include "video/file.h"
#include "video/sequence.h"
#include "video/write/sink.h"

static const char *const option_names[OUTPUT_COUNT] = {"low-rank", "sparse", "left",
                                                       "values",   "right",  "report"};

typedef struct Target {
    char path[PATH_MAX]; /* with a pattern in place of a folder */
    char folder[PATH_MAX];
    bool sequence;
} Target;

bool output_is_npy(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && !av_strcasecmp(extension, ".npy");
}

static void find_target(Target *target, const char *path, bool pictures)
{
    struct stat facts;
    const bool folder =
        pictures && !output_is_numbers(path) &&
        (path_is_folder(path) || (stat(path, &facts) == 0 && S_ISDIR(facts.st_mode)));
    snprintf(target->path, PATH_MAX, "%s%s%s", path, folder && !path_is_folder(path) ? "/" : "",
             folder ? "%06d.png" : "");
    target->sequence =
        pictures && !output_is_numbers(path) && sink_kind(target->path) == SINK_SEQUENCE;
    char copy[PATH_MAX];
    av_strlcpy(copy, target->path, sizeof copy);
    const char *parent = av_dirname(copy);
    av_strlcpy(target->folder, *parent ? parent : "/", PATH_MAX);
}

static bool check_usage(const Request *request, const Target *targets, int index, Error *error)
{
    const char *path = targets[index].path, *option = option_names[index];
    const SinkKind kind = sink_kind(path);
    if (index != OUTPUT_REPORT && !output_is_numbers(path)) {
        if (index > OUTPUT_SPARSE)
            return fail(error, "--%s %s: the factors are numbers; write .npy, .csv or .tsv", option,
                        path);
        if (kind == SINK_UNKNOWN)
            return fail(error,
                        "--%s %s: no format has this extension; try .npy, .csv, .mkv or %%06d.png",
                        option, path);
        if (kind == SINK_STILL && !request->picture)
            return fail(error, "--%s %s: one image per frame needs a number, as in %%06d.png",
                        option, path);
        if (!strcmp(path, "-") && isatty(STDOUT_FILENO))
            return fail(error, "--%s -: standard output is a terminal", option);
    }
    for (int other = 0; other < index; other++)
        if (request->outputs[other] && path_is_same(targets[other].path, path))
            return fail(error, "--%s and --%s both name %s", option_names[other], option, path);
    return true;
}

static bool check_file(const Request *request, const Sequence *images, const char *path,
                       Error *error)
{
    struct stat facts, input;
    if (path_is_stream(path) || stat(path, &facts) < 0)
        return true;
    for (size_t i = 0; i < images->count + 2; i++) {
        const char *name = i < images->count    ? images->paths[i]
                           : i == images->count ? request->input
                                                : request->sensing;
        if (name && stat(strcmp(name, "-") ? name : "/dev/stdin", &input) == 0 &&
            input.st_dev == facts.st_dev && input.st_ino == facts.st_ino)
            return fail(error, "%s: is an input, and is never overwritten", path);
    }
    if (S_ISDIR(facts.st_mode) || access(path, W_OK) < 0)
        return fail(error, "%s: cannot write: %s", path,
                    strerror(S_ISDIR(facts.st_mode) ? EISDIR : errno));
    return request->force || fail(error, "%s: exists; --force overwrites it", path);
}

static bool check_target(const Request *request, const Sequence *images, const Target *target,
                         Error *error)
{
    char copy[PATH_MAX];
    av_strlcpy(copy, target->folder, sizeof copy);
    const bool to_make = target->sequence && access(copy, F_OK) < 0;
    const char *folder = to_make ? av_dirname(copy) : copy;
    if (!path_is_stream(target->path) && access(*folder ? folder : "/", W_OK | X_OK) < 0)
        return fail(error, "%s: cannot write: %s", target->path, strerror(errno));
    if (!target->sequence)
        return check_file(request, images, target->path, error);
    Sequence existing = {0};
    sequence_list(&existing, target->path);
    bool ok = true;
    for (size_t i = 0; ok && i < existing.count; i++)
        ok = check_file(request, images, existing.paths[i], error);
    sequence_free(&existing);
    return ok;
}

ExitStatus outputs_check(const Request *request, Error *error)
{
    Target targets[OUTPUT_COUNT];
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        if (!request->outputs[i])
            continue;
        find_target(&targets[i], request->outputs[i], i <= OUTPUT_SPARSE);
        if (!check_usage(request, targets, i, error))
            return STATUS_USAGE;
    }
    Sequence images = {0};
    if (request->address.kind == ADDRESS_IMAGES)
        sequence_list(&images, request->address.location);
    bool ok = true;
    for (int i = 0; ok && i < OUTPUT_COUNT; i++)
        ok = !request->outputs[i] || check_target(request, &images, &targets[i], error);
    sequence_free(&images);
    return ok ? STATUS_OK : STATUS_FAILED;
}

bool output_finish_file(int descriptor, int status, const char *path, Error *error)
{
    if (descriptor >= 0 && close(descriptor) < 0 && status >= 0)
        status = AVERROR(errno);
    if (status < 0 && descriptor >= 0 && !path_is_stream(path))
        unlink(path);
    return status >= 0 || fail_av(error, file_output_name(path), "cannot write", status);
}

bool output_write_text(const Request *request, const char *path, const AVBPrint *text, Error *error)
{
    if (!av_bprint_is_complete(text))
        return fail_memory(error);
    const int file = file_open_output(path, request->force ? O_TRUNC : O_EXCL);
    return output_finish_file(file, file < 0 ? file : file_write_all(file, text->str, text->len),
                              path, error);
}

static void put_sample(const Decomposition *d, SunderRpcaPart part, int row, void *line, int x,
                       bool deep)
{
    const double entry = is_single(d) ? ((const float *)(void *)d->column)[row] : d->column[row];
    const double value = d->gain * (part == SUNDER_RPCA_SPARSE ? fabs(entry) : entry) + 0.5;
    if (deep)
        ((uint16_t *)line)[x] = (uint16_t)av_clipd(value, 0, UINT16_MAX);
    else
        ((uint8_t *)line)[x] = (uint8_t)av_clipd(value, 0, UINT8_MAX);
}

/* A column is a frame, or with --picture a stripe of it. */
static void draw(const Decomposition *d, SunderRpcaPart part, int column, AVFrame *frame)
{
    const bool deep = av_pix_fmt_desc_get(d->format.pixel_format)->comp[0].depth > 8;
    const int width = d->rows / frame->height, left = d->request->picture ? column : 0;
    sunder_rpca_get_columns(d->rpca, part, column, 1, d->column, (size_t)d->rows);
    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < width; x++)
            put_sample(d, part, y * width + x, frame->data[0] + (ptrdiff_t)y * frame->linesize[0],
                       left + x, deep);
}

bool output_write_pictures(const Decomposition *d, SunderRpcaPart part, Error *error)
{
    Target target;
    find_target(&target, d->request->outputs[part], true);
    if (target.sequence && mkdir(target.folder, 0777) < 0 && errno != EEXIST)
        return fail(error, "%s: cannot write: %s", target.folder, strerror(errno));
    const SinkSettings settings = {.exact = true, .overwrite = d->request->force};
    Sink *sink = NULL;
    FramePool pool = {0};
    AVFrame *frame = av_frame_alloc();
    bool ok = ((frame && frame_pool_init(&pool, &d->format)) || fail_memory(error)) &&
              sink_open(&sink, target.path, &d->format, &settings, error);
    const int stripes = d->request->picture ? d->columns : 1;
    for (int j = 0; ok && j < d->columns; j += stripes) {
        ok = frame_pool_get(&pool, frame) || fail_memory(error);
        for (int k = 0; ok && k < stripes; k++)
            draw(d, part, j + k, frame);
        ok = ok &&
             sink_write(sink, frame, d->moments ? d->moments[j].pts - d->moments[0].pts : j, error);
    }
    ok = sink_close(&sink, error) && ok;
    av_frame_free(&frame);
    frame_pool_free(&pool);
    return ok;
}
