#include "plan.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/arguments/conflicts.h"
#include "cli/common/stop.h"
#include "cli/separate/separate.h"
#include "job_line.h"

#define DEFAULT_LENGTH 1800 /* seconds: the default warm-up then adds a thirtieth to the work */
#define MIN_LENGTH 1        /* seconds: pieces are named by the second in which they start */

/* clang-format off */
static const Option table[] = {
    {"length", OPTION_TIME, offsetof(Plan, length), "TIME",
     "the most footage in one job", .min = MIN_LENGTH, .max = 1e9},
    {"jobs", OPTION_INT, offsetof(Plan, jobs), "N",
     "instead, about this many jobs in all", .min = 1, .max = 1e6},
    {"folder", OPTION_TEXT, offsetof(Plan, folder), "FOLDER", .help = "for each job's events"},
    {0},
};
/* clang-format on */

static bool check_independent(const Arguments *arguments, Error *error)
{
    const char *refused = arguments->paths[PATH_EVENTS]       ? "events"
                          : arguments->paths[PATH_SAVE_MODEL] ? "save-model"
                          : arguments->carry                  ? "carry"
                          : arguments->preview                ? "preview"
                          : arguments->serve.address          ? "serve"
                          : arguments->report_part            ? "report-part"
                          : arguments->live                   ? "live"
                          : arguments->mqtt.url               ? "mqtt"
                                                              : NULL;
    if (refused)
        return fail(error, "jobs cannot take --%s", refused);
    const char *report = arguments->paths[PATH_REPORT];
    if (report && strchr(report, '{'))
        return fail(error, "--report %s: a plan has one report, so it takes no placeholder",
                    report);
    for (int i = 0; i < PATH_COUNT; i++) {
        const char *path = arguments->paths[i];
        if (path && (strstr(path, "{index}") || !strcmp(path, "-")))
            return fail(error, "--%s %s: name a job's output by {name} and {parent}",
                        path_option(i), path);
    }
    for (int i = 0; i < arguments->inputs.count; i++) {
        Address address;
        address_parse(&address, arguments->inputs.items[i], arguments->source.format);
        if (!address_is_rewindable(&address))
            return fail(error, "%s: jobs read only files and images", address.name);
    }
    return true;
}

static bool check_borders(const Arguments *arguments, const Source *source, Error *error)
{
    Borders borders;
    const bool fit = borders_place(&borders, &arguments->zones, &arguments->lines,
                                   source_info(source)->address.name, source_format(source), error);
    borders_free(&borders);
    return fit;
}

/* Seconds of footage in the range asked for; 0 if unknown, and NAN if it cannot be read. Sets
 * *misfit, and `wrong`, if a zone or a line lies outside its picture. */
static double measure(const Arguments *arguments, const char *input, bool *misfit, Error *wrong)
{
    Source *source;
    Error error;
    if (!source_open(&source, input, &arguments->source, &error)) {
        message_error("%s", error.text);
        return NAN;
    }
    const double duration = source_info(source)->duration;
    *misfit = !check_borders(arguments, source, wrong);
    source_close(&source);
    return fmax(fmin(duration, arguments->end) - arguments->start, 0);
}

/* The last piece runs to the end, so a wrongly declared duration loses no frame. */
static bool print_jobs(const Plan *plan, int index, double seconds, double total, Error *error)
{
    const Arguments *arguments = &plan->arguments;
    const double wanted =
        plan->jobs ? round(plan->jobs * seconds / total) : ceil(seconds / plan->length);
    const int count = seconds > 0 ? (int)av_clipd(fmin(wanted, seconds / MIN_LENGTH), 1, 1e6) : 1;
    Fingerprints prints;
    bool ok = fingerprints_take(&prints, arguments, index) || fail_memory(error);
    Piece piece = {arguments->inputs.items[index], &prints, .end = arguments->start,
                   .part = count > 1};
    for (int i = 1; ok && i <= count; i++) {
        piece.start = piece.end;
        piece.end = i < count ? round(1000 * (arguments->start + seconds * i / count)) / 1000
                              : arguments->end;
        ok = job_line_print(plan, &piece, error);
    }
    fingerprints_free(&prints);
    return ok;
}

static ExitStatus print_plan(const Plan *plan, Error *error)
{
    const TextList *inputs = &plan->arguments.inputs;
    double *seconds = calloc((size_t)inputs->count, sizeof *seconds), total = 0;
    bool ok = seconds || fail_memory(error);
    bool misfit = false;
    int unreadable = 0;
    arguments_name_skipped(&plan->arguments);
    for (int i = 0; ok && i < inputs->count; i++) {
        seconds[i] = measure(&plan->arguments, inputs->items[i], &misfit, error);
        unreadable += isnan(seconds[i]) != 0;
        total += fmax(seconds[i], 0);
        ok = !misfit && (!stop_requested || fail(error, "stopped before the plan was made"));
    }
    ok = ok && (unreadable < inputs->count || fail(error, "no input can be read"));
    if (ok && mkdir(plan->folder, 0777) < 0 && errno != EEXIST)
        ok = fail(error, "%s: cannot write: %s", plan->folder, strerror(errno));
    /* What cannot be read gets a job too, so that the merged events account for every input. */
    for (int i = 0; ok && i < inputs->count; i++)
        ok = print_jobs(plan, i, seconds[i], total, error);
    free(seconds);
    if (ok && (fflush(stdout) || ferror(stdout)))
        ok = fail(error, "standard output: cannot write: %s", strerror(errno));
    return misfit ? STATUS_USAGE : !ok ? STATUS_FAILED : unreadable ? STATUS_INCOMPLETE : STATUS_OK;
}

static ExitStatus check_and_print(const Plan *plan, int input_count)
{
    Error error;
    const Arguments *arguments = &plan->arguments;
    if (arguments->options.operands.count != input_count)
        return usage_error(&plan_command, "inputs go before the --, and jobs' options after it");
    ExitStatus status = check_independent(arguments, &error)
                            ? conflicts_check(arguments, time(NULL), &error)
                            : STATUS_USAGE;
    if (status == STATUS_OK)
        status = print_plan(plan, &error);
    if (status == STATUS_USAGE)
        return usage_error(&plan_command, "%s", error.text);
    if (status == STATUS_FAILED)
        message_error("%s", error.text);
    return status;
}

/* Reads the jobs' options as one run over all the inputs would, so that mistakes show now. */
static ExitStatus make_plan(Plan *plan, const TextList *inputs)
{
    if (!inputs->count)
        return usage_error(&plan_command, "no input is named");
    TextList words = {0};
    bool ok = true;
    for (int i = 0; i < plan->passed.count; i++)
        ok = ok && text_list_add(&words, plan->passed.items[i]);
    ok = ok && text_list_add(&words, "--");
    for (int i = 0; i < inputs->count; i++)
        ok = ok && text_list_add(&words, inputs->items[i]);
    ExitStatus status = STATUS_FAILED;
    if (!ok)
        message_error("out of memory");
    else if (arguments_parse(&plan->arguments, &separate_command, words.count, (char **)words.items,
                             &status))
        status = check_and_print(plan, inputs->count);
    if (ok)
        arguments_free(&plan->arguments);
    free(words.items);
    return status;
}

static ExitStatus run(int argc, char **argv)
{
    Plan plan = {.length = DEFAULT_LENGTH, .folder = "jobs"};
    int own = 0;
    while (own < argc && strcmp(argv[own], "--") != 0)
        own++;
    if (own < argc)
        plan.passed = (TextList){(const char **)argv + own + 1, argc - own - 1};
    Options options = {.command = &plan_command, .target = &plan};
    ExitStatus status;
    if (options_parse(&options, own, argv, &status))
        status = make_plan(&plan, &options.operands);
    options_free(&options);
    return status;
}

const Command plan_command = {
    .name = "plan",
    .usage = "[options] INPUT... [-- OPTIONS FOR EVERY JOB]",
    .opening = "Prints independent jobs, one shell command a line, and splits long files:\n"
               "  sunder plan dvr/*.mp4 -- --sensitivity 1.5 > plan\n"
               "  parallel < plan\n"
               "  sunder merge plan > events.jsonl\n",
    .closing = "Exit status: 0 done, 1 failed, 2 wrong usage, 3 some input cannot be read.\n",
    .options = table,
    .run = run,
};
