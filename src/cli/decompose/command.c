/* `sunder decompose`: the order of its work. */
#include <math.h>
#include <stdlib.h>

#include "cli/common/stop.h"
#include "command.h"
#include "decompose.h"
#include "video/clock.h"

static bool has_pictures_for_outputs(const Decomposition *d, Error *error)
{
    for (int i = 0; i < OUTPUT_REPORT; i++) {
        const char *path = d->request->outputs[i];
        if (path && !output_is_numbers(path) && !d->has_pictures)
            return fail(error,
                        "%s: the columns of %s are not pictures; write .npy or .csv, or give an "
                        "array of frames x height x width",
                        path, d->name);
    }
    return true;
}

/* A stop on request leaves the last iterate as the answer. */
static bool solve(Decomposition *d, Error *error)
{
    d->tuning = d->request->tune;
    if (d->tuning && (d->rows < 3 || d->columns < 3))
        return fail(error, "%s: --tune needs at least 3 rows and 3 columns", d->name);
    SunderStatus status = d->tuning ? sunder_rpca_tune(d->rpca) : SUNDER_OK;
    d->tuning = false;
    d->started = clock_now();
    if (status == SUNDER_OK || status == SUNDER_ERR_CANCELLED)
        status = sunder_rpca_solve(d->rpca);
    d->seconds = clock_now() - d->started;
    message_status("");
    if (status == SUNDER_ERR_DATA && d->request->sensing)
        return fail(error, "%s: measures nothing: it is zero, or overflows", d->request->sensing);
    return status >= 0 || status == SUNDER_ERR_CANCELLED ||
           fail(error, "%s: %s failed: %s", d->name, d->settings.solver,
                sunder_status_text(status));
}

static bool read_input(Decomposition *d, Error *error)
{
    const Request *request = d->request;
    return request->sensing                ? input_read_measurements(d, error)
           : input_is_npy(request->input)  ? input_read_npy(d, error)
           : is_sheet_path(request->input) ? input_read_sheet(d, error)
                                           : input_read_footage(d, error);
}

static bool write_output(const Decomposition *d, int output, Error *error)
{
    if (output == OUTPUT_REPORT)
        return report_write(d, error);
    return output_is_numbers(d->request->outputs[output])
               ? output_write_numbers(d, output, error)
               : output_write_pictures(d, (SunderRpcaPart)output, error);
}

/* One output that fails does not cost the others. */
static ExitStatus write_outputs(const Decomposition *d)
{
    const bool whole = (sunder_rpca_result(d->rpca)->converged || stop_requested) && !d->damaged;
    ExitStatus status = whole ? STATUS_OK : STATUS_INCOMPLETE;
    Error error;
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        if (!d->request->outputs[i] || write_output(d, i, &error))
            continue;
        message_error("%s", error.text);
        status = STATUS_FAILED;
    }
    if (status == STATUS_FAILED || report_summary(d, &error))
        return status;
    message_error("%s", error.text);
    return STATUS_FAILED;
}

static ExitStatus decompose(Request *request, const TextList *operands)
{
    Error error;
    ExitStatus status =
        request_check(request, operands, &error) ? outputs_check(request, &error) : STATUS_USAGE;
    if (status == STATUS_USAGE)
        return usage_error(&decompose_command, "%s", error.text);
    message_set_verbosity(request->quiet ? VERBOSITY_QUIET : VERBOSITY_NORMAL);

    Decomposition d = {
        .request = request, .settings = request->settings, .name = request->address.name};
    d.settings.progress = report_progress;
    d.settings.user = &d;
    av_bprint_init(&d.history, 0, AV_BPRINT_SIZE_UNLIMITED);
    const bool solved = status == STATUS_OK && read_input(&d, &error) &&
                        has_pictures_for_outputs(&d, &error) && solve(&d, &error);
    if (solved) {
        status = write_outputs(&d);
    } else if (stop_requested && !d.rpca) {
        message_note("stopped while reading; nothing is written");
    } else {
        message_error("%s", error.text);
        status = STATUS_FAILED;
    }
    av_bprint_finalize(&d.history, NULL);
    sunder_rpca_close(&d.rpca);
    sheet_free(&d.sheet);
    sensing_map_free(&d.map);
    free(d.column);
    free(d.moments);
    return status;
}

static ExitStatus run(int argc, char **argv)
{
    Request request = {.scale = 1, .every = 1, .end = INFINITY};
    sunder_rpca_default_settings(&request.settings, sizeof request.settings);
    request.settings.threads = 0;
    request.settings.sparsity = -1;
    Options options = {.command = &decompose_command, .target = &request};
    ExitStatus status;
    if (options_parse(&options, argc, argv, &status))
        status = decompose(&request, &options.operands);
    options_free(&options);
    return status;
}

const Command decompose_command = {
    .name = "decompose",
    .usage = "[options] INPUT",
    .opening = "Splits a whole matrix or clip into a low-rank part L and a sparse part S:\n"
               "  sunder decompose data.npy --low-rank L.npy --sparse S.npy\n"
               "  sunder decompose sales.csv --sparse odd.csv --right components.csv\n"
               "  sunder decompose passes/ --solver admip --nonnegative --low-rank clear/\n"
               "  sunder decompose clip.mp4 --scale 2 --low-rank back.mkv --report fit.json\n"
               "  sunder decompose clip.mp4 --scale 4 --solver lbd     list foreign frames\n",
    .closing = "INPUT is .npy, .csv or .tsv, a video, a folder of images or in%06d.png. A frame\n"
               "is a column. NaN or an empty cell is a missing entry.\n\n"
               "Exit status: 0 done, 1 failed, 2 wrong usage, 3 short of the tolerance or some\n"
               "input damaged.\n",
    .options = decompose_options,
    .run = run,
};
