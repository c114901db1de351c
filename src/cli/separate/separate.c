#include "separate.h"

#include "cli/arguments/conflicts.h"
#include "cli/common/stop.h"
#include "cli/pages/live/server.h"
#include "pipeline.h"
#include "video/clock.h"

static ExitStatus failed(const Error *error)
{
    message_error("%s", error->text);
    return STATUS_FAILED;
}

static bool finish_report(Run *run, Error *error)
{
    Report *report = &run->report;
    const bool ok = !*report->path || run->arguments->report_part || report_save(report, error);
    report_close(report);
    return ok;
}

static bool choose_report(Run *run, const Paths *paths, Error *error)
{
    const char *part = run->arguments->report_part, *path = part ? part : paths->of[PATH_REPORT];
    if (!strcmp(path, run->report.path))
        return true;
    if (!finish_report(run, error))
        return false;
    report_open(&run->report, path);
    return true;
}

static ExitStatus run_inputs(Run *run, time_t started)
{
    const Arguments *arguments = run->arguments;
    int done = 0, tally[INPUT_UNWRITABLE + 1] = {0};
    for (; done < arguments->inputs.count && !stop_requested && !tally[INPUT_UNWRITABLE]; done++) {
        Paths paths;
        Error error;
        if (!paths_expand(&paths, arguments, done, started, &error) ||
            !paths_make_folders(&paths, arguments, &error) || !choose_report(run, &paths, &error) ||
            !event_log_begin(&run->log, &paths, &error))
            return failed(&error);
        tally[pipeline_run(run, done, &paths)]++;
        /* A service is started over and over while its camera is off. */
        if (arguments->inputs.count == 1 && !run->stats.frames &&
            !address_is_rewindable(&paths.input))
            report_close(&run->report);
    }
    if (tally[INPUT_UNWRITABLE])
        return STATUS_FAILED;
    if (arguments->inputs.count > 1)
        message_note("%d of %d inputs: %d whole, %d damaged, %d unreadable", done,
                     arguments->inputs.count, tally[INPUT_WHOLE], tally[INPUT_DAMAGED],
                     tally[INPUT_UNREADABLE] + tally[INPUT_MISFIT]);
    if (tally[INPUT_MISFIT])
        return STATUS_USAGE;
    return tally[INPUT_WHOLE] == done        ? STATUS_OK
           : tally[INPUT_UNREADABLE] == done ? STATUS_FAILED
                                             : STATUS_INCOMPLETE;
}

static ExitStatus separate(const Arguments *arguments)
{
    Error error;
    const time_t started = time(NULL);
    ExitStatus status = conflicts_check(arguments, started, &error);
    if (status == STATUS_USAGE)
        return usage_error(&separate_command, "%s", error.text);
    if (status != STATUS_OK)
        return failed(&error);
    arguments_name_skipped(arguments);

    Run run = {.arguments = arguments, .stats.started = clock_now()};
    run.hardware = (Hardware){.wanted = arguments->hwaccel, .note = message_note};
    run.controls.sensitivity = arguments->settings.sensitivity;
    event_log_init(&run.log, arguments);
    if (arguments->preview && !viewer_open(&run.viewer, &run.controls, &error))
        return failed(&error);
    Server *server = NULL;
    status = site_open(&run.site, arguments, &error);
    if (status == STATUS_OK && run.site && !server_start(&server, run.site, &error))
        status = STATUS_FAILED;
    if (status == STATUS_OK)
        status = mqtt_open(&run.mqtt, arguments, &error);
    status = status == STATUS_OK      ? run_inputs(&run, started)
             : status == STATUS_USAGE ? usage_error(&separate_command, "%s", error.text)
                                      : failed(&error);
    if (!finish_report(&run, &error))
        status = failed(&error);
    server_stop(&server);
    site_close(&run.site);
    if ((!mqtt_close(&run.mqtt) || run.missed) && status == STATUS_OK && !stop_requested)
        status = STATUS_INCOMPLETE;
    if (!event_log_close(&run.log, &error))
        status = failed(&error);
    viewer_close(&run.viewer);
    hardware_free(&run.hardware);
    model_store_close(&run.model, &run.stats);
    if (arguments->stats)
        stats_print(&run.stats);
    return status;
}

static ExitStatus run_command(int argc, char **argv)
{
    Arguments arguments;
    ExitStatus status;
    if (arguments_parse(&arguments, &separate_command, argc, argv, &status))
        status = separate(&arguments);
    arguments_free(&arguments);
    return status;
}

const Command separate_command = {
    .name = "",
    .usage = "[options] INPUT...",
    .opening = "Splits video into its background and what moves. For example:\n"
               "  sunder street.mp4                               list the motion events\n"
               "  sunder street.mp4 --background bg.png --mask mask.mkv\n"
               "  sunder /dev/video0 --preview                    or, in a browser: --serve 8080\n"
               "  sunder rtsp://camera/live --events - --clips clips\n"
               "  sunder dvr/*.mp4 --overlay 'out/{name}.mp4'\n",
    .closing = "A TIME is in seconds, or as in 500ms, 5m, 7d or 1:02:03. Output names may hold\n"
               "{name}, {parent} and {index} of the input, and the {time} of the run.\n\n"
               "Other commands, each with its own --help:\n"
               "  sunder decompose        split a whole clip or matrix into low rank and sparse\n"
               "  sunder solvers          list the solvers\n"
               "  sunder plan             print independent jobs for many or long files\n"
               "  sunder merge            join the events of those jobs\n"
               "  sunder completion       print a shell's completion script\n\n"
               "Exit status: 0 done, 1 failed, 2 wrong usage, 3 some input damaged or skipped.\n",
    .options = separate_options,
    .run = run_command,
};
