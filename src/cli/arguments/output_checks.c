/* What the outputs' names and formats allow. */
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <unistd.h>

#include "arguments.h"
#include "cli/common/file_name.h"

#define MARKED_CLIP_FORMATS "mp4,m4v,mov,mkv,webm,avi,flv,nut,ts" /* have room for a comment */

const char *path_option(int index)
{
    const size_t offset = offsetof(Arguments, paths) + (size_t)index * sizeof(const char *);
    const Option *option = separate_options;
    while (option->name && option->offset != offset)
        option++;
    return option->name;
}

bool path_is_log(const Arguments *arguments, int index)
{
    return index == PATH_EVENTS || (index == PATH_TRACKS && arguments->tracks_format != FORMAT_MOT);
}

bool tracks_format_of(const char *path, LineFormat *format, Error *error)
{
    *format = av_match_ext(path, "txt")   ? FORMAT_MOT
              : av_match_ext(path, "csv") ? FORMAT_CSV
                                          : FORMAT_JSON;
    return *format != FORMAT_JSON || av_match_ext(path, "jsonl,ndjson") || path_is_stream(path) ||
           fail(error, "--tracks %s: no format has this extension; try .txt, .jsonl or .csv", path);
}

bool report_check_path(const char *path, Error *error)
{
    return av_match_ext(path, "html,htm") || fail(error, "--report %s: must end in .html", path);
}

static bool check_quick(const Arguments *arguments, Error *error)
{
    const char *needy = arguments->preview ? "preview" : NULL;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        const char *path = arguments->paths[layer];
        if (path && (path_is_folder(path) || sink_kind(path) != SINK_STILL))
            needy = layer_name(layer);
    }
    return !arguments->quick || !needy ||
           fail(error, "--%s needs every frame, and --quick skips most", needy);
}

static bool check_layer(Layer layer, const char *path, Error *error)
{
    const SinkKind kind = path_is_folder(path) ? SINK_SEQUENCE : sink_kind(path);
    if (kind == SINK_UNKNOWN)
        return fail(error, "--%s %s: no format has this extension; try .mkv, .mp4 or %%06d.png",
                    layer_name(layer), path);
    if (kind == SINK_STILL && layer != LAYER_BACKGROUND)
        return fail(error, "--%s %s: one image per frame needs a number, as in %s%%06d.png",
                    layer_name(layer), path, layer_name(layer));
    if (!strcmp(path, "-") && isatty(STDOUT_FILENO))
        return fail(error, "--%s -: standard output is a terminal", layer_name(layer));
    return true;
}

bool arguments_check_outputs(Arguments *arguments, Error *error)
{
    const char *piped = NULL;
    for (int i = 0; i < PATH_COUNT; i++) {
        const char *path = arguments->paths[i];
        if (path && i < LAYER_COUNT && !check_layer((Layer)i, path, error))
            return false;
        if (!path || strcmp(path, "-") != 0)
            continue;
        if (i > PATH_TRACKS)
            return fail(error, "--%s needs a name, not -", path_option(i));
        if (piped)
            return fail(error, "--%s and --%s both write to standard output", piped,
                        path_option(i));
        piped = path_option(i);
    }
    char clip[32];
    arguments->clip_format += *arguments->clip_format == '.';
    snprintf(clip, sizeof clip, "clip.%s", arguments->clip_format);
    if (sink_kind(clip) != SINK_VIDEO)
        return fail(error, "--clip-format: no video format has the extension '%s'",
                    arguments->clip_format);
    const bool limited = arguments->clips_max_age > 0 || arguments->clips_max_size > 0;
    if (limited && !av_match_name(arguments->clip_format, MARKED_CLIP_FORMATS))
        return fail(error, "clips can be limited only in a format that can mark them as "
                           "sunder's: " MARKED_CLIP_FORMATS);
    const char *encoder = arguments->sink.encoder;
    const AVCodec *codec = encoder ? avcodec_find_encoder_by_name(encoder) : NULL;
    if (encoder && (!codec || codec->type != AVMEDIA_TYPE_VIDEO))
        return fail(error, "--encoder: FFmpeg has no '%s' for video; `ffmpeg -encoders` lists them",
                    encoder);
    return check_quick(arguments, error);
}
