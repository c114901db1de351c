#include "arguments.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/parseutils.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "area.h"
#include "cli/common/file_name.h"
#include "cli/common/stop.h"
#include "cli/options/help.h"
#include "cli/options/spelling.h"
#include "video/read/folder.h"

#define MARKED_CLIP_FORMATS "mp4,m4v,mov,mkv,webm,avi,flv,nut,ts" /* have room for a comment */

static void set_defaults(Arguments *arguments, const Command *command)
{
    *arguments = (Arguments){
        .source = {.timeout = 10,
                   .retries = SOURCE_RETRY_FOREVER,
                   .stop = &stop_requested,
                   .note = message_note},
        .end = INFINITY,
        .warm_up = 60,
        .quick_gap = 3,
        .pre_roll = 2,
        .post_roll = 2,
        .save_every = 300,
        .clip_format = "mp4",
        .hwaccel = "off",
        .input_levels = "auto",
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

static const TextList *typed_inputs(const Arguments *arguments)
{
    const TextList *operands = &arguments->options.operands;
    return operands->count ? operands : &arguments->named_inputs;
}

static bool read_levels(SourceSettings *source, const char *text, Error *error)
{
    source->full_levels = !av_strcasecmp(text, "full");
    if (source->full_levels || !av_strcasecmp(text, "auto"))
        return true;
    char *colon, *end;
    Levels *levels = &source->levels;
    levels->black = strtod(text, &colon);
    levels->white = strtod(colon + (*colon == ':'), &end);
    const double range = levels->white - levels->black;
    return (colon > text && *colon == ':' && end > colon + 1 && !*end && range > 0 &&
            isfinite(range)) ||
           fail(error,
                "--input-levels: '%s' is not auto, full, or the values of black and white "
                "as in 2650:3250",
                text);
}

static bool check_inputs(Arguments *arguments, Error *error)
{
    SourceSettings *source = &arguments->source;
    if (!typed_inputs(arguments)->count)
        return fail(error, "no input is named");
    if (!read_levels(source, arguments->input_levels, error))
        return false;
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
    Error problem;
    if (!hardware_check(arguments->hwaccel, &problem))
        return fail(error, "--hwaccel: %s", problem.text);
    if (!make_dictionary(&arguments->input_dictionary, &arguments->input_options, "input-option",
                         error))
        return false;
    source->options = arguments->input_dictionary;
    source->threads = arguments->settings.threads;
    source->quick_gap = arguments->quick ? arguments->quick_gap : 0;
    source->low_delay = arguments->live;
    return true;
}

static bool add_all(TextList *list, const Sequence *files)
{
    for (size_t i = 0; i < files->count; i++)
        if (!text_list_add_copy(list, files->paths[i]))
            return false;
    return true;
}

static bool add_input(Arguments *arguments, const char *input)
{
    Address address;
    Folder folder = {.is_sequence = true};
    address_parse(&address, input, arguments->source.format);
    bool ok =
        address.kind != ADDRESS_IMAGES ||
        folder_list(&folder, address.location, arguments->paths[PATH_CLIPS], &arguments->source);
    if (folder.is_sequence)
        ok = ok && text_list_add_copy(&arguments->inputs, input) &&
             add_all(&arguments->among_images, &folder.videos);
    else
        ok = ok && add_all(&arguments->inputs, &folder.videos) &&
             add_all(&arguments->strays, &folder.strays);
    folder_free(&folder);
    return ok;
}

void arguments_name_skipped(const Arguments *arguments)
{
    for (int i = 0; i < arguments->strays.count; i++)
        message_note("%s: skipped, as it is no video to read", arguments->strays.items[i]);
    for (int i = 0; i < arguments->among_images.count; i++)
        message_note("%s: skipped, as its folder is read as images",
                     arguments->among_images.items[i]);
}

static ExitStatus list_inputs(Arguments *arguments)
{
    const TextList *typed = typed_inputs(arguments);
    for (int i = 0; i < typed->count; i++) {
        if (!add_input(arguments, typed->items[i])) {
            message_error("out of memory");
            return STATUS_FAILED;
        }
    }
    return STATUS_OK;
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
    if (!make_dictionary(&arguments->encoder_dictionary, &arguments->encoder_options,
                         "encoder-option", error))
        return false;
    arguments->sink.options = arguments->encoder_dictionary;
    return true;
}

static bool is_job(const Arguments *arguments)
{
    const TextList *inputs = typed_inputs(arguments);
    Address address;
    address_parse(&address, inputs->items[0], arguments->source.format);
    return inputs->count == 1 && address_is_rewindable(&address) && !arguments->live &&
           arguments->paths[PATH_EVENTS] && arguments->events_format == FORMAT_JSON;
}

static bool check_objects(Arguments *arguments, Error *error)
{
    const char *tracks = arguments->paths[PATH_TRACKS];
    arguments->tracking = tracks || arguments->objects || arguments->zones.typed.count ||
                          arguments->lines.typed.count;
    arguments->following = arguments->tracking || arguments->preview || arguments->serve.address;
    if (arguments->for_merge) {
        arguments->boxes_in_events = tracks != NULL;
        arguments->paths[PATH_TRACKS] = NULL;
        if (!is_job(arguments))
            return fail(error, "--for-merge is for the jobs that `sunder plan` prints");
    }
    if (arguments->events_format != FORMAT_JSON && !arguments->paths[PATH_EVENTS])
        return fail(error, "--events-format needs --events; - is standard output");
    return (!tracks || tracks_format_of(tracks, &arguments->tracks_format, error)) &&
           borders_parse(&arguments->zones, &arguments->lines, error);
}

bool report_check_path(const char *path, Error *error)
{
    return av_match_ext(path, "html,htm") || fail(error, "--report %s: must end in .html", path);
}

static bool check_pages(Arguments *arguments, Error *error)
{
    const ServeSettings *serve = &arguments->serve;
    const char *part = arguments->report_part;
    if (!serve->address && (serve->password_file || serve->hosts.count))
        return fail(error, "--serve-%s needs --serve",
                    serve->hosts.count ? "host" : "password-file");
    if (!part)
        return !arguments->paths[PATH_REPORT] ||
               report_check_path(arguments->paths[PATH_REPORT], error);
    arguments->paths[PATH_REPORT] = NULL;
    return (is_job(arguments) && av_match_ext(part, REPORT_PART_EXTENSION)) ||
           fail(error, "--report-part is for the jobs that `sunder plan` prints");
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
        check_pages(arguments, &error) && check_quick(arguments, &error) &&
        check_stages(arguments->settings.without, &error) &&
        ignore_draw(&arguments->ignore, NULL, 0, 0, &error) && check_objects(arguments, &error))
        *status = list_inputs(arguments);
    else
        *status = usage_error(command, "%s", error.text);
    return *status == STATUS_OK;
}

void arguments_free(Arguments *arguments)
{
    text_list_free_copies(&arguments->inputs);
    text_list_free_copies(&arguments->strays);
    text_list_free_copies(&arguments->among_images);
    border_list_free(&arguments->zones);
    border_list_free(&arguments->lines);
    av_dict_free(&arguments->input_dictionary);
    av_dict_free(&arguments->encoder_dictionary);
    options_free(&arguments->options);
}
