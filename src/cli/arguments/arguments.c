#include "arguments.h"

#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/parseutils.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "area.h"
#include "cli/common/stop.h"
#include "cli/options/help.h"
#include "cli/options/spelling.h"
#include "video/read/folder.h"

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

static bool take_encoder_options(Arguments *arguments, Error *error)
{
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
    if (check_inputs(arguments, &error) && arguments_check_outputs(arguments, &error) &&
        take_encoder_options(arguments, &error) && check_pages(arguments, &error) &&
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
