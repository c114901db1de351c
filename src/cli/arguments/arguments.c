#include "arguments.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/parseutils.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/file_name.h"
#include "cli/common/stop.h"
#include "cli/options/help.h"
#include "cli/options/spelling.h"
#include "ignore.h"

static void set_defaults(Arguments *arguments, const Command *command)
{
    *arguments = (Arguments){
        .source = {.timeout = 10, .retries = SOURCE_RETRY_FOREVER, .stop = &stop_requested},
        .end = INFINITY,
        .warm_up = 60,
        .pre_roll = 2,
        .post_roll = 2,
        .save_every = 300,
        .clip_format = "mp4",
        .mqtt.discovery = "homeassistant",
        .options = {.command = command, .target = arguments},
    };
    sunder_default_settings(&arguments->settings, sizeof arguments->settings);
}

const char *path_option(int index)
{
    const size_t offset = offsetof(Arguments, paths) + (size_t)index * sizeof(const char *);
    const Option *option = separate_options;
    while (option->name && option->offset != offset)
        option++;
    return option->name;
}

static bool make_dictionary(AVDictionary **dictionary, const TextList *pairs, const char *option,
                            Error *error)
{
    for (int i = 0; i < pairs->count; i++) {
        const char *pair = pairs->items[i], *equals = strchr(pair, '=');
        if (!equals || equals == pair)
            return fail(error, "--%s takes KEY=VALUE", option);
        if (av_dict_set(dictionary, av_strndup(pair, (size_t)(equals - pair)), equals + 1,
                        AV_DICT_DONT_STRDUP_KEY) < 0)
            return fail_memory(error);
    }
    return true;
}

static bool check_inputs(Arguments *arguments, Error *error)
{
    SourceSettings *source = &arguments->source;
    const TextList *operands = &arguments->options.operands;
    arguments->inputs = operands->count ? *operands : arguments->named_inputs;
    if (!arguments->inputs.count)
        return fail(error, "no input is named");
    if (arguments->end <= arguments->start)
        return fail(error, "--end must be later than --start");
    int width, height;
    if (source->size && av_parse_video_size(&width, &height, source->size) < 0)
        return fail(error, "--input-size: '%s' is not a size such as 1280x720", source->size);
    if (arguments->input_rate && av_parse_video_rate(&source->rate, arguments->input_rate) < 0)
        return fail(error, "--input-rate: '%s' is not a rate such as 25 or 30000/1001",
                    arguments->input_rate);
    if (source->format && !av_find_input_format(source->format))
        return fail(error, "--input-format: FFmpeg has no '%s'; `ffmpeg -demuxers` lists them",
                    source->format);
    if (!make_dictionary(&arguments->input_dictionary, &arguments->input_options, "input-option",
                         error))
        return false;
    source->options = arguments->input_dictionary;
    source->threads = arguments->settings.threads;
    source->low_delay = arguments->live;
    return true;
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

static bool check_outputs(Arguments *arguments, Error *error)
{
    const char *piped = NULL;
    for (int i = 0; i < PATH_COUNT; i++) {
        const char *path = arguments->paths[i];
        if (path && i < LAYER_COUNT && !check_layer((Layer)i, path, error))
            return false;
        if (!path || strcmp(path, "-") != 0)
            continue;
        if (i > PATH_EVENTS)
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
    const char *encoder = arguments->sink.encoder;
    const AVCodec *codec = encoder ? avcodec_find_encoder_by_name(encoder) : NULL;
    if (encoder && (!codec || codec->type != AVMEDIA_TYPE_VIDEO))
        return fail(error, "--encoder: FFmpeg has no '%s' for video; `ffmpeg -encoders` lists them",
                    encoder);
    if (!make_dictionary(&arguments->encoder_dictionary, &arguments->encoder_options,
                         "encoder-option", error))
        return false;
    arguments->sink.options = arguments->encoder_dictionary;
    return true;
}

static const char *stage_choice(int index)
{
    return sunder_stage_name(index);
}

static bool check_stages(const char *list, Error *error)
{
    for (const char *p = list; p && *p; p += *p == ',') {
        char name[64];
        Error problem;
        const size_t length = strcspn(p, ",");
        av_strlcpy(name, p, FFMIN(length + 1, sizeof name));
        if (choice_find(stage_choice, name, &problem) < 0)
            return fail(error, "--without: %s", problem.text);
        p += length;
    }
    return true;
}

bool arguments_parse(Arguments *arguments, const Command *command, int argc, char **argv,
                     ExitStatus *status)
{
    set_defaults(arguments, command);
    if (argc == 0) {
        help_print(stderr, command, arguments, false);
        *status = STATUS_USAGE;
        return false;
    }
    if (!options_parse(&arguments->options, argc, argv, status))
        return false;
    message_set_verbosity(arguments->verbose ? VERBOSITY_FFMPEG
                          : arguments->quiet ? VERBOSITY_QUIET
                                             : VERBOSITY_NORMAL);
    Error error;
    if (check_inputs(arguments, &error) && check_outputs(arguments, &error) &&
        check_stages(arguments->settings.without, &error) &&
        ignore_check(&arguments->ignore, &error))
        return true;
    *status = usage_error(command, "%s", error.text);
    return false;
}

void arguments_free(Arguments *arguments)
{
    av_dict_free(&arguments->input_dictionary);
    av_dict_free(&arguments->encoder_dictionary);
    options_free(&arguments->options);
}
