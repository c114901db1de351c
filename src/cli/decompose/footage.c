/* Reads a video or images as the columns of the matrix: grey or RGB, at 8 or 16 bits. */
#include <libavutil/pixdesc.h>
#include <math.h>
#include <stdlib.h>

#include "cli/common/stop.h"
#include "decompose.h"
#include "video/convert.h"
#include "video/read/source.h"

/* Float resolves 8-bit levels with room to spare, down to this tolerance. */
static const double FLOAT_TOLERANCE = 1e-6;

enum { CHECK_INTERVAL = 16 }; /* frames between looks at the free memory */

/* The number of frames is known only at the end, so they are held until then. */
typedef struct Footage {
    Source *source;
    Converter converter;
    AVFrame **frames;
    int count, depth; /* depth is in bytes */
    uint64_t rows;
} Footage;

static void choose_format(Decomposition *d, Footage *footage)
{
    const Request *request = d->request;
    const AVPixFmtDescriptor *own =
        av_pix_fmt_desc_get(source_format(footage->source)->pixel_format);
    const bool grey =
        request->grey || (own->nb_components < 3 && !(own->flags & AV_PIX_FMT_FLAG_PAL));
    const bool deep = own->comp[0].depth > 8;
    source_set_pixel_format(footage->source, grey   ? deep ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAY8
                                             : deep ? AV_PIX_FMT_RGB48
                                                    : AV_PIX_FMT_RGB24);
    d->has_pictures = true;
    d->gain = 1;
    d->format = *source_format(footage->source);
    d->format.width = FFMAX(d->format.width / request->scale, 1);
    d->format.height = FFMAX(d->format.height / request->scale, 1);
    d->format.rate = av_div_q(d->format.rate, (AVRational){request->every, 1});
    d->channels = grey ? 1 : 3;
    d->line = d->format.width * d->channels;
    footage->depth = deep ? 2 : 1;
    footage->rows = (uint64_t)d->format.width * (uint64_t)d->format.height * (grey ? 1 : 3);
    const double tolerance = request->settings.tolerance;
    input_choose_precision(d, !deep && (tolerance == 0 || tolerance >= FLOAT_TOLERANCE));
}

/* By the declared length, so that a long video is refused before any of it is read. */
static bool check_length(const Decomposition *d, const Footage *footage, Error *error)
{
    const SourceInfo *info = source_info(footage->source);
    const Request *request = d->request;
    if (info->camera && isinf(request->end))
        return fail(error, "%s: a camera has no end; give --end, or stream it with `sunder %s`",
                    d->name, d->name);
    const double seconds = fmin(info->duration, request->end) - request->start;
    const double frames = fmin(fmax(round(seconds * av_q2d(d->format.rate)), 1), INT32_MAX);
    return memory_check(d, footage->rows, (uint64_t)frames, 0, error);
}

static bool hold(Decomposition *d, Footage *footage, AVFrame *frame, int64_t index, Error *error)
{
    const size_t count = (size_t)footage->count + 1;
    AVFrame **frames = realloc(footage->frames, count * sizeof(AVFrame *));
    footage->frames = frames ? frames : footage->frames;
    Moment *moments = realloc(d->moments, count * sizeof *moments);
    d->moments = moments ? moments : d->moments;
    if (!frames || !moments)
        return fail_memory(error);
    moments[count - 1] = (Moment){index, frame->pts};
    const int status = convert(&footage->converter, frame, 0, &d->format);
    if (status < 0)
        return fail_av(error, d->name, "cannot convert frames", status);
    frames[count - 1] = av_frame_clone(frame);
    footage->count++;
    return frames[count - 1] || fail_memory(error);
}

static bool fits(const Decomposition *d, const Footage *footage, Error *error)
{
    const uint64_t count = (uint64_t)footage->count;
    return memory_check(d, footage->rows, count, count * footage->rows * (uint64_t)footage->depth,
                        error);
}

static bool read_frames(Decomposition *d, Footage *footage, AVFrame *frame, Error *error)
{
    const Request *request = d->request;
    int64_t in_range = 0;
    for (int64_t index = 0;; index++) {
        const SourceStatus status = source_read(footage->source, frame, error);
        if (status == SOURCE_END)
            break;
        if (status != SOURCE_FRAME)
            return false;
        const double time = video_seconds(&d->format, frame->pts);
        if (time >= request->end)
            break;
        if (time < request->start || in_range++ % request->every)
            continue;
        if (!hold(d, footage, frame, index, error) ||
            (footage->count % CHECK_INTERVAL == 0 && !fits(d, footage, error)))
            return false;
    }
    d->damaged = source_info(footage->source)->damaged;
    if (stop_requested || !footage->count)
        return fail(error, "%s: has no frame between --start and --end", d->name);
    return fits(d, footage, error);
}

static double sample_at(const Footage *footage, const AVFrame *frame, int x, int y)
{
    const void *line = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
    return footage->depth == 2 ? ((const uint16_t *)line)[x] : ((const uint8_t *)line)[x];
}

static bool open_matrix(Decomposition *d, uint64_t rows, uint64_t columns, Error *error)
{
    d->layout = (Npy){.axes = 2, .shape = {rows, columns}};
    return input_open_solver(d, rows, columns, error);
}

static bool store_frames(Decomposition *d, Footage *footage, Error *error)
{
    bool ok = open_matrix(d, footage->rows, (uint64_t)footage->count, error);
    for (int j = 0; ok && j < footage->count; j++) {
        for (int y = 0; y < d->format.height; y++)
            for (int x = 0; x < d->line; x++)
                d->column[y * d->line + x] = sample_at(footage, footage->frames[j], x, y);
        av_frame_free(&footage->frames[j]);
        ok = input_store_column(d, j, error);
    }
    return ok;
}

/* Each channel of a pixel is a column. */
static bool store_picture(Decomposition *d, const Footage *footage, Error *error)
{
    if (footage->count > 1)
        return fail(error,
                    "%s: has %d frames, and --picture takes one; choose it with --start and --end",
                    d->name, footage->count);
    free(d->moments);
    d->moments = NULL;
    const uint64_t rows = (uint64_t)d->format.height, columns = (uint64_t)d->line;
    bool ok = memory_check(d, rows, columns, 0, error) && open_matrix(d, rows, columns, error);
    for (int x = 0; ok && x < d->line; x++) {
        for (int y = 0; y < d->rows; y++)
            d->column[y] = sample_at(footage, footage->frames[0], x, y);
        ok = input_store_column(d, x, error);
    }
    return ok;
}

bool input_read_footage(Decomposition *d, Error *error)
{
    const SourceSettings settings = {.pixel_format = AV_PIX_FMT_NONE,
                                     .threads = d->settings.threads,
                                     .timeout = 10,
                                     .stop = &stop_requested};
    Footage footage = {0};
    if (!source_open(&footage.source, d->request->input, &settings, error))
        return false;
    choose_format(d, &footage);
    AVFrame *frame = av_frame_alloc();
    bool ok = (frame || fail_memory(error)) && check_length(d, &footage, error) &&
              read_frames(d, &footage, frame, error);
    av_frame_free(&frame);
    converter_free(&footage.converter);
    source_close(&footage.source);

    ok = ok && (d->request->picture ? store_picture(d, &footage, error)
                                    : store_frames(d, &footage, error));
    for (int j = 0; j < footage.count; j++)
        av_frame_free(&footage.frames[j]);
    free(footage.frames);
    return ok;
}
