#include "job_line.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/md5.h>
#include <math.h>
#include <string.h>

#include "cli/arguments/paths.h"
#include "shell.h"

enum {
    HASH_BYTES = 8,  /* tell a job's events from those of every other job, of any plan */
    STEM_BYTES = 80, /* of the input's name in the name of those events */
};

static void add_number(AVBPrint *line, const char *option, double number)
{
    av_bprintf(line, " --%s %.15g", option, number);
}

static void add_stamp(AVBPrint *out, double time)
{
    const long long seconds = (long long)time;
    av_bprintf(out, "%02lldh%02lldm%02llds", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

/* The pieces of one input each need their own video: the piece's start goes into its name. */
static void add_layer(AVBPrint *line, Layer layer, const char *path, double start)
{
    const bool folder = path_is_folder(path);
    const char *base = folder ? path + strlen(path) : av_basename(path);
    const bool numbered = folder || sink_kind(path) == SINK_SEQUENCE;
    const char *mark = numbered ? strchr(base, '%') : strrchr(base, '.');
    if (!mark)
        mark = base;
    char name[PATH_MAX];
    AVBPrint out;
    av_bprint_init_for_buffer(&out, name, sizeof name);
    av_bprintf(&out, "%.*s%s", (int)(mark - path), path, numbered ? "" : "_");
    add_stamp(&out, start);
    av_bprintf(&out, "%s%s", numbered ? "_" : "", folder ? "%06d.png" : mark);
    av_bprintf(line, " --%s", layer_name(layer));
    shell_add(line, name);
}

/* As one word, by which `sunder merge` knows it. */
static void add_path(AVBPrint *line, const char *option, const char *path)
{
    char word[PATH_MAX + 16];
    snprintf(word, sizeof word, "--%s=%s", option, path);
    shell_add(line, word);
}

static bool is_force(const char *word)
{
    return !strcmp(word, "--force") || !strcmp(word, "-f");
}

static void add_options(AVBPrint *line, const Plan *plan, const Piece *piece)
{
    const Arguments *arguments = &plan->arguments;
    SunderSettings defaults;
    sunder_default_settings(&defaults, sizeof defaults);
    if (!arguments->settings.threads)
        add_number(line, "threads", 1);
    for (int i = 0; i < plan->passed.count; i++)
        if (!arguments->sink.overwrite || !is_force(plan->passed.items[i]))
            shell_add(line, plan->passed.items[i]);
    for (Layer layer = 0; layer < LAYER_COUNT && piece->part; layer++)
        if (arguments->paths[layer])
            add_layer(line, layer, arguments->paths[layer], piece->start);
    /* Spelled out for `sunder merge`, which reads no config file. */
    if (arguments->settings.event_gap != defaults.event_gap)
        add_number(line, "event-gap", arguments->settings.event_gap);
    if (arguments->settings.min_length != defaults.min_length)
        add_number(line, "min-length", arguments->settings.min_length);
    if (arguments->tracking)
        av_bprintf(line, " --for-merge --%sobjects", arguments->objects ? "" : "no-");
    if (arguments->paths[PATH_TRACKS])
        add_path(line, "tracks", arguments->paths[PATH_TRACKS]);
    if (arguments->paths[PATH_REPORT])
        add_path(line, "report", arguments->paths[PATH_REPORT]);
    if (piece->start > 0)
        add_number(line, "start", piece->start);
    if (isfinite(piece->end))
        add_number(line, "end", piece->end);
    av_bprintf(line, " --events - --");
    shell_add(line, piece->input);
}

/* The name follows from what the job does, so that results outlive a new plan only if they hold. */
static bool name_events(char path[PATH_MAX], const char *options, const Plan *plan,
                        const Piece *piece)
{
    struct AVMD5 *hash = av_md5_alloc();
    if (!hash)
        return false;
    uint8_t sum[16];
    av_md5_init(hash);
    av_md5_update(hash, (const uint8_t *)options, strlen(options));
    av_md5_update(hash, piece->prints->digest, sizeof piece->prints->digest);
    av_md5_final(hash, sum);
    av_free(hash);

    Address address;
    address_parse(&address, piece->input, plan->arguments.source.format);
    AVBPrint out;
    av_bprint_init_for_buffer(&out, path, PATH_MAX);
    av_bprintf(&out, "%s%s%.*s_", plan->folder, path_is_folder(plan->folder) ? "" : "/", STEM_BYTES,
               address.stem);
    add_stamp(&out, piece->start);
    for (int i = 0; i < HASH_BYTES; i++)
        av_bprintf(&out, "%s%02x", i ? "" : "_", sum[i]);
    av_bprintf(&out, ".jsonl");
    return av_bprint_is_complete(&out);
}

/* All that has no say in the name of the events: --force changes no result. */
static void add_program(AVBPrint *line, const Arguments *arguments, const char *events)
{
    shell_add(line, program_invocation_name);
    if (arguments->sink.overwrite)
        shell_add(line, "--force");
    if (!arguments->paths[PATH_REPORT])
        return;
    char part[PATH_MAX];
    snprintf(part, sizeof part, "%.*s." REPORT_PART_EXTENSION, (int)(strrchr(events, '.') - events),
             events);
    add_path(line, "report-part", part);
}

bool job_line_print(const Plan *plan, const Piece *piece, Error *error)
{
    AVBPrint options, line;
    av_bprint_init(&options, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprintf(&options, "sunder"); /* so that each option has a space before it */
    add_options(&options, plan, piece);
    const char *words = options.str + strlen("sunder");
    char events[PATH_MAX] = "";
    const bool named = av_bprint_is_complete(&options) && name_events(events, words, plan, piece);
    if (named)
        add_program(&line, &plan->arguments, events);
    av_bprintf(&line, "%s >", words);
    av_bprint_finalize(&options, NULL);
    shell_add(&line, events);
    bool ok = (named && av_bprint_is_complete(&line)) || fail_memory(error);
    if (ok && strchr(line.str, '\n'))
        ok = fail(error, "%s: a job is one line, so no name in it can hold a line break",
                  piece->input);
    ok = ok && fingerprints_save(piece->prints, events, error);
    if (ok)
        puts(line.str);
    av_bprint_finalize(&line, NULL);
    return ok;
}
