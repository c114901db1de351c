/* What the user asked of `sunder [options] INPUT...`. */
#ifndef SUNDER_CLI_ARGUMENTS_ARGUMENTS_H
#define SUNDER_CLI_ARGUMENTS_ARGUMENTS_H

#include "borders.h"
#include "cli/options/parser.h"
#include "sunder/sunder.h"
#include "video/layers.h"
#include "video/read/source.h"
#include "video/write/sink.h"

/* Paths that can differ from input to input. Those of the layers come first, indexed by Layer. */
enum {
    PATH_EVENTS = LAYER_COUNT,
    PATH_TRACKS,
    PATH_CLIPS,
    PATH_REPORT,
    PATH_SAVE_MODEL,
    PATH_LOAD_MODEL,
    PATH_COUNT
};

/* As typed; NULL where left out. */
typedef struct MqttSettings {
    const char *url, *name, *topic, *discovery;
    const char *password_file, *ca, *certificate, *key;
} MqttSettings;

typedef struct ServeSettings {
    const char *address, *password_file;
    TextList hosts;
} ServeSettings;

#define REPORT_PART_EXTENSION "report"

typedef enum ClipMode { CLIP_MODE_ENCODE, CLIP_MODE_COPY } ClipMode;

typedef enum LineFormat { FORMAT_JSON, FORMAT_CSV, FORMAT_MOT } LineFormat;

typedef struct Arguments {
    TextList inputs; /* the operands or those of --input, with a folder's videos in its place */
    TextList strays, among_images; /* what else those folders hold: no videos, and videos */
    TextList configs, ignore;
    BorderList zones, lines;
    const char *paths[PATH_COUNT]; /* with placeholders; NULL if not asked for */
    SunderSettings settings;
    SourceSettings source;
    SinkSettings sink;
    MqttSettings mqtt;
    ServeSettings serve;
    double start, end, warm_up, quick_gap; /* seconds */
    double pre_roll, post_roll, save_every;
    const char *clip_format, *hwaccel;
    const char *report_part; /* of a job, in place of paths[PATH_REPORT] */
    ClipMode clip_mode;
    LineFormat events_format, tracks_format;
    double clips_max_age, clips_max_size; /* seconds and bytes; 0 is no limit */
    bool preview, live, quick, carry, freeze, append, stats, quiet, verbose;
    bool objects, for_merge;
    bool tracking;        /* --tracks, --objects, --zone or --line is given */
    bool following;       /* that, or something shows objects unasked */
    bool boxes_in_events; /* --tracks under --for-merge, which leaves the file to `sunder merge` */

    /* As typed; `inputs`, `source` and `sink` have them ready for use. */
    TextList named_inputs, input_options, encoder_options;
    const char *input_rate, *input_levels;
    AVDictionary *input_dictionary, *encoder_dictionary;
    Options options;
} Arguments;

extern const Option separate_options[];

/* As options_parse(), and also checks the options against each other. Free in either case. */
bool arguments_parse(Arguments *arguments, const Command *command, int argc, char **argv,
                     ExitStatus *status);
void arguments_free(Arguments *arguments);

/* Says which files of the input folders are left out. */
void arguments_name_skipped(const Arguments *arguments);

/* A part of arguments_parse(). */
bool arguments_check_outputs(Arguments *arguments, Error *error);

/* The option that sets one of the paths, without its dashes. */
const char *path_option(int index);

/* Whether its lines name their input, so that runs and inputs can add to one file. */
bool path_is_log(const Arguments *arguments, int index);

/* Whether it is a page's, by its extension. */
bool report_check_path(const char *path, Error *error);

/* By the extension. */
bool tracks_format_of(const char *path, LineFormat *format, Error *error);

#endif
