/* The options of `sunder [options] INPUT...`. */
#include <limits.h>
#include <math.h>

#include "arguments.h"
#include "cli/options/value.h"

#define AT(field) .offset = offsetof(Arguments, field)
#define DAY (24 * 3600.0)
#define CENTURY (36500 * DAY)

static const char *mode_choice(int index)
{
    static const char *const names[] = {"hybrid", "online", "window", NULL};
    return names[index];
}

static const char *clip_mode_choice(int index)
{
    static const char *const names[] = {"encode", "copy", NULL};
    return names[index];
}

static const char *events_format_choice(int index)
{
    static const char *const names[] = {"jsonl", "csv", NULL};
    return names[index];
}

static const char *kind_choice(int index)
{
    static const char *const names[] = {"auto", "camera", "recording", NULL};
    return names[index];
}

static const char *cpu_choice(int index)
{
    static const char *const names[] = {"auto", "c", "avx2", "avx512", "neon", NULL};
    return names[index];
}

/* clang-format off */
const Option separate_options[] = {
    {"Outputs (the extension picks the format; - is standard output)", .type = OPTION_HEADING},
    {"background", OPTION_TEXT, AT(paths[LAYER_BACKGROUND]), "PATH",
     "the scene without what moves, as a video or a still", .common = true},
    {"foreground", OPTION_TEXT, AT(paths[LAYER_FOREGROUND]), "PATH",
     "what moves, on black or transparent", .common = true},
    {"mask", OPTION_TEXT, AT(paths[LAYER_MASK]), "PATH",
     "0 or 255 per pixel; lossless in .mkv, .y4m and .png", .common = true},
    {"overlay", OPTION_TEXT, AT(paths[LAYER_OVERLAY]), "PATH",
     "the input with the foreground outlined", .common = true},
    {"events", OPTION_TEXT, AT(paths[PATH_EVENTS]), "PATH",
     "motion events as JSON Lines; - is standard output", .common = true},
    {"clips", OPTION_TEXT, AT(paths[PATH_CLIPS]), "FOLDER", "one video per event", .common = true},
    {"report", OPTION_TEXT, AT(paths[PATH_REPORT]), "PATH",
     "one HTML page with a picture of every event", .common = true},
    {"preview", OPTION_FLAG, AT(preview), NULL,
     "show the layers in a window; H lists its keys", .common = true},
    {"events-format", OPTION_CHOICE, AT(events_format), "NAME",
     "jsonl, or csv for a spreadsheet", .choice = events_format_choice},
    {"pre-roll", OPTION_TIME, AT(pre_roll), "TIME",
     "footage before the motion in a clip", .max = 60},
    {"post-roll", OPTION_TIME, AT(post_roll), "TIME",
     "footage after the motion in a clip", .max = 3600},
    {"clip-format", OPTION_TEXT, AT(clip_format), "EXT", .help = "the extension of clips"},
    {"clip-mode", OPTION_CHOICE, AT(clip_mode), "NAME",
     "encode, or copy: cut at key frames without encoding", .choice = clip_mode_choice},
    {"clips-max-age", OPTION_TIME, AT(clips_max_age), "TIME",
     "delete sunder's clips that are older, such as 30d", .min = 1, .max = CENTURY, .word = "off"},
    {"clips-max-size", OPTION_SIZE, AT(clips_max_size), "SIZE",
     "delete its oldest clips beyond this, such as 20GB", .min = 1e3, .max = 1e18, .word = "off"},
    {"encoder", OPTION_TEXT, AT(sink.encoder), "NAME",
     .help = "FFmpeg's encoder for every video but the mask"},
    {"encoder-option", OPTION_LIST, AT(encoder_options), "K=V",
     .help = "for that encoder or its muxer, such as crf=28"},
    {"force", OPTION_FLAG, AT(sink.overwrite), NULL, "overwrite outputs that exist", .letter = 'f'},
    {"append", OPTION_FLAG, AT(append), .help = "add to a file of events or tracks that exists"},

    {"Detection", .type = OPTION_HEADING},
    {"sensitivity", OPTION_REAL, AT(settings.sensitivity), "X",
     "2 finds things half as faint as 1 does", .min = 0.1, .max = 10, .common = true},
    {"absorb-after", OPTION_TIME, AT(settings.absorb_after), "TIME",
     "until a parked thing is background", .min = 0.01, .max = CENTURY,
     .word = "never", .word_value = CENTURY, .common = true},
    {"ignore", OPTION_LIST, AT(ignore), "AREA",
     "an image, or polygons such as '0,0 200,0 200,40'", .common = true},
    {"min-area", OPTION_REAL, AT(settings.min_area), "SHARE",
     "of the picture, for a thing to count as motion", .max = 1},
    {"min-length", OPTION_TIME, AT(settings.min_length), "TIME",
     "of motion, to make an event", .max = DAY},
    {"event-gap", OPTION_TIME, AT(settings.event_gap), "TIME",
     "without motion, to end an event", .max = DAY},

    {"Objects", .type = OPTION_HEADING},
    {"tracks", OPTION_TEXT, AT(paths[PATH_TRACKS]), "PATH",
     "a box per object and frame: .txt (MOT), .jsonl, .csv"},
    {"objects", OPTION_FLAG, AT(objects), .help = "add object_start and object_end to the events"},
    {"zone", OPTION_LIST, AT(zones.typed), "NAME=AREA",
     "report who enters and leaves an area", .common = true},
    {"line", OPTION_LIST, AT(lines.typed), "NAME=POINTS",
     "count crossings, as of 'gate=50%,0 50%,100%'", .common = true},
    {"for-merge", OPTION_FLAG, AT(for_merge),
     .help = "in a plan's jobs: add what `sunder merge` needs"},
    {"report-part", OPTION_TEXT, AT(report_part), "PATH",
     .help = "in such a job: save its share of the report"},

    {"Inputs (files, folders, image patterns, -, /dev/video0, URLs)", .type = OPTION_HEADING},
    {"input", OPTION_LIST, AT(named_inputs), "PATH",
     "an input, for config files; operands replace these", .letter = 'i'},
    {"start", OPTION_TIME, AT(start), "TIME", "leave out what comes before", .max = CENTURY},
    {"end", OPTION_TIME, AT(end), "TIME", "stop before this time", .max = CENTURY},
    {"warm-up", OPTION_TIME, AT(warm_up), "TIME",
     "footage before --start to learn from", .max = CENTURY},
    {"live", OPTION_FLAG, AT(live), .help = "treat a file as a camera, but drop no frame"},
    {"quick", OPTION_FLAG, AT(quick),
     .help = "decode only around what changes between key frames"},
    {"quick-gap", OPTION_TIME, AT(quick_gap), "TIME",
     "the most to skip; a shorter visit can be missed", .min = 1, .max = 10},
    {"input-size", OPTION_TEXT, AT(source.size), "WxH", .help = "of a camera or raw video"},
    {"input-rate", OPTION_TEXT, AT(input_rate), "FPS",
     .help = "of a camera or images; replaces a file's timestamps"},
    {"input-pixels", OPTION_TEXT, AT(source.pixels), "NAME",
     .help = "of a camera or raw video, such as mjpeg or yuyv422"},
    {"input-format", OPTION_TEXT, AT(source.format), "NAME",
     .help = "FFmpeg's demuxer or device, such as rawvideo"},
    {"input-option", OPTION_LIST, AT(input_options), "K=V",
     .help = "for FFmpeg, such as rtsp_transport=udp"},
    {"input-kind", OPTION_CHOICE, AT(source.kind), "NAME",
     "what a URL is: auto, camera or recording", .choice = kind_choice},
    {"input-levels", OPTION_TEXT, AT(input_levels), "LEVELS",
     .help = "of 16-bit grey: auto, full, or as in 2650:3250"},
    {"hwaccel", OPTION_TEXT, AT(hwaccel), "auto|NAME",
     .help = "decode on a GPU where possible, as with vaapi or cuda"},
    {"timeout", OPTION_TIME, AT(source.timeout), "TIME",
     "without video, until a camera or URL is lost", .min = 0.1, .max = DAY},
    {"reconnect", OPTION_INT, AT(source.retries), "N",
     "tries in a row to get a lost camera back", .max = INT_MAX,
     .word = "forever", .word_value = SOURCE_RETRY_FOREVER},

    {"The model", .type = OPTION_HEADING},
    {"mode", OPTION_CHOICE, AT(settings.mode), "NAME",
     "hybrid, online or window", .choice = mode_choice},
    {"solver", OPTION_TEXT, AT(settings.solver), "NAME",
     "of the window; `sunder solvers` lists them", .choice = solver_choice},
    {"scale", OPTION_INT, AT(settings.scale), "auto|N",
     "analyse at 1/N of the size", .min = 1, .max = SUNDER_MAX_SCALE, .word = "auto"},
    {"window", OPTION_INT, AT(settings.window), "N",
     "frames in the window", .min = SUNDER_MIN_WINDOW, .max = SUNDER_MAX_WINDOW},
    {"rank", OPTION_INT, AT(settings.rank), "N",
     "most directions to learn beside the mean", .min = 1, .max = SUNDER_MAX_RANK},
    {"without", OPTION_TEXT, AT(settings.without), "STAGES",
     .help = "switch off stages, to see what they do; with commas"},
    {"load-model", OPTION_TEXT, AT(paths[PATH_LOAD_MODEL]), "PATH",
     .help = "start from a saved background"},
    {"save-model", OPTION_TEXT, AT(paths[PATH_SAVE_MODEL]), "PATH",
     .help = "save the learned background at the end"},
    {"save-every", OPTION_TIME, AT(save_every), "TIME",
     "of a live input, between saves of model and still", .min = 0.1, .max = CENTURY},
    {"freeze", OPTION_FLAG, AT(freeze), .help = "follow the light, but learn nothing"},
    {"carry", OPTION_FLAG, AT(carry), .help = "keep the model from one input to the next"},

    {"The live page", .type = OPTION_HEADING},
    {"serve", OPTION_TEXT, AT(serve.address), "[ADDRESS:]PORT",
     .help = "show it in a browser; on 127.0.0.1 unless told"},
    {"serve-password-file", OPTION_TEXT, AT(serve.password_file), "PATH",
     .help = "holds the password; else $SUNDER_SERVE_PASSWORD does"},
    {"serve-host", OPTION_LIST, AT(serve.hosts), "NAME",
     .help = "a further host name to answer to"},

    {"Home automation", .type = OPTION_HEADING},
    {"mqtt", OPTION_TEXT, AT(mqtt.url), "URL",
     .help = "publish to mqtt://USER:PASSWORD@HOST, or mqtts://"},
    {"mqtt-name", OPTION_TEXT, AT(mqtt.name), "NAME",
     .help = "of the camera; else its config file's or its input's"},
    {"mqtt-topic", OPTION_TEXT, AT(mqtt.topic), "TOPIC",
     .help = "above motion, event and status; else sunder/NAME"},
    {"mqtt-discovery", OPTION_TEXT, AT(mqtt.discovery), "TOPIC",
     .help = "Home Assistant's prefix, or off"},
    {"mqtt-password-file", OPTION_TEXT, AT(mqtt.password_file), "PATH",
     .help = "holds the password on its first line"},
    {"mqtt-ca", OPTION_TEXT, AT(mqtt.ca), "PATH",
     .help = "certificates to trust in place of the system's"},
    {"mqtt-cert", OPTION_TEXT, AT(mqtt.certificate), "PATH", .help = "a client certificate"},
    {"mqtt-key", OPTION_TEXT, AT(mqtt.key), "PATH", .help = "its key, without a passphrase"},

    {"General", .type = OPTION_HEADING},
    {"config", OPTION_CONFIG, AT(configs), "PATH",
     "read options from an INI file", .letter = 'c', .common = true},
    {"threads", OPTION_INT, AT(settings.threads), "auto|N",
     "for the separator, and for the decoder", .min = 1, .max = SUNDER_MAX_THREADS, .word = "auto"},
    {"cpu", OPTION_CHOICE, AT(settings.cpu), "NAME",
     "auto, c, avx2, avx512 or neon", .choice = cpu_choice},
    {"stats", OPTION_FLAG, AT(stats), .help = "report time per step, delay and memory at the end"},
    {"quiet", OPTION_FLAG, AT(quiet), NULL, "print only errors", .letter = 'q'},
    {"verbose", OPTION_FLAG, AT(verbose), NULL, "print FFmpeg's log too", .letter = 'v'},
    {0},
};
/* clang-format on */
