#include "separate.h"

#include "cli/arguments/conflicts.h"
#include "cli/common/stop.h"
#include "pipeline.h"
#include "video/clock.h"

static ExitStatus failed(const Error *error)
{
    message_error("%s", error->text);
    return STATUS_FAILED;
}

static ExitStatus run_inputs(Run *run, time_t started)
{
    const Arguments *arguments = run->arguments;
    int done = 0, tally[INPUT_UNWRITABLE + 1] = {0};
    for (; done < arguments->inputs.count && !stop_requested && !tally[INPUT_UNWRITABLE]; done++) {
        Paths paths;
        Error error;
        if (!paths_expand(&paths, arguments, done, started, &error) ||
            !paths_make_folders(&paths, arguments, &error) ||
            !event_log_begin(&run->log, &paths, &error))
            return failed(&error);
        tally[pipeline_run(run, done, &paths)]++;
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
    status = mqtt_open(&run.mqtt, arguments, &error);
    status = status == STATUS_OK      ? run_inputs(&run, started)
             : status == STATUS_USAGE ? usage_error(&separate_command, "%s", error.text)
                                      : failed(&error);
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
               "  sunder /dev/video0 --preview\n"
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
