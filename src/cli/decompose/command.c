/* `sunder decompose`: its options, and the order of its work. */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "cli/common/stop.h"
#include "cli/options/value.h"
#include "command.h"
#include "decompose.h"
#include "video/clock.h"

#define OF(field) offsetof(Request, field)
#define SETTING(field) offsetof(Request, settings.field)
#define BELOW_ONE 0.999999

static const char *svd_choice(int index)
{
    static const char *const names[] = {"auto", "gram", "dense", "randomized", "lanczos", NULL};
    return names[index];
}

static const char *precision_choice(int index)
{
    static const char *const names[] = {"auto", "float", "double", NULL};
    return names[index];
}

/* clang-format off */
static const Option table[] = {
    {"Outputs", .type = OPTION_HEADING},
    {"low-rank", OPTION_TEXT, OF(outputs[OUTPUT_LOW_RANK]), "PATH",
     "L, as .npy, a video, a folder/ or name%06d.png", .common = true},
    {"sparse", OPTION_TEXT, OF(outputs[OUTPUT_SPARSE]), "PATH",
     "S, likewise; pictures show its size", .common = true},
    {"report", OPTION_TEXT, OF(outputs[OUTPUT_REPORT]), "PATH",
     "the result and its history, as JSON", .common = true},
    {"force", OPTION_FLAG, OF(force), NULL, "overwrite files", .letter = 'f'},
    {"quiet", OPTION_FLAG, OF(quiet), NULL, "print only errors", .letter = 'q'},

    {"The problem; what is left out is estimated", .type = OPTION_HEADING},
    {"solver", OPTION_TEXT, SETTING(solver), "NAME", "one from `sunder solvers`",
     .choice = solver_choice, .common = true},
    {"lambda", OPTION_REAL, SETTING(lambda), "X", "the weight of S against L",
     .min = DBL_MIN, .max = DBL_MAX, .common = true},
    {"rank", OPTION_INT, SETTING(rank), "R", "the most that L may have",
     .min = 1, .max = INT_MAX, .common = true},
    {"sparsity", OPTION_REAL, SETTING(sparsity), "FRACTION", "the most entries that S may have",
     .min = 0, .max = 1, .common = true},
    {"noise", OPTION_REAL, SETTING(noise), "NORM", "the Frobenius norm of the dense noise",
     .min = 0, .max = DBL_MAX, .common = true},
    {"mu", OPTION_REAL, SETTING(mu), "X", "penalty forms: the weight of L against the misfit",
     .min = DBL_MIN, .max = DBL_MAX},
    {"tau", OPTION_REAL, SETTING(tau), "X", "flipped forms: the bound on the norm of L and S",
     .min = DBL_MIN, .max = DBL_MAX},
    {"huber", OPTION_REAL, SETTING(huber), "X", "misfits beyond this count linearly",
     .min = DBL_MIN, .max = DBL_MAX},
    {"nonnegative", OPTION_FLAG, OF(nonnegative), .help = "S >= 0, as for clouds"},
    {"forgetting", OPTION_REAL, SETTING(forgetting), "X",
     "online: the weight that the past keeps at each column", .min = 0.01, .max = 1},
    {"tune", OPTION_FLAG, OF(tune), NULL, "choose the weights on a held-out column",
     .common = true},

    {"The solve", .type = OPTION_HEADING},
    {"tolerance", OPTION_REAL, SETTING(tolerance), "T", "relative to the norm of the input",
     .min = 1e-16, .max = BELOW_ONE, .common = true},
    {"max-iterations", OPTION_INT, SETTING(max_iterations), "N", "stop there, with exit status 3",
     .min = 1, .max = INT_MAX},
    {"growth", OPTION_REAL, SETTING(growth), "X",
     "of a rising penalty at each step; nearer 1 is slower and nearer the optimum",
     .min = 1.0001, .max = 100},
    {"svd", OPTION_CHOICE, SETTING(svd), "METHOD", "auto, gram, dense, randomized or lanczos",
     .choice = svd_choice},
    {"precision", OPTION_CHOICE, OF(precision), "TYPE", "auto, float or double",
     .choice = precision_choice},
    {"threads", OPTION_INT, SETTING(threads), "N", "every count gives the same answer",
     .min = 1, .max = SUNDER_RPCA_MAX_THREADS, .word = "auto"},

    {"Video and images", .type = OPTION_HEADING},
    {"grey", OPTION_FLAG, OF(grey), .help = "leave out the colour"},
    {"scale", OPTION_INT, OF(scale), "N", "shrink the frames to 1/N", .min = 1, .max = 256},
    {"every", OPTION_INT, OF(every), "N", "take every Nth frame", .min = 1, .max = INT_MAX},
    {"start", OPTION_TIME, OF(start), "TIME", "leave out what comes before", .min = 0, .max = 1e9},
    {"end", OPTION_TIME, OF(end), "TIME", "and what comes after", .min = 0, .max = 1e9},
    {0},
};
/* clang-format on */

static bool check_request(Request *request, const TextList *operands, Error *error)
{
    SunderRpcaSettings *settings = &request->settings;
    if (operands->count != 1)
        return fail(error, operands->count ? "decompose takes one input" : "no input is named");
    request->input = operands->items[0];
    address_parse(&request->address, request->input, NULL);
    if (settings->sparsity == 1)
        return fail(error, "--sparsity must be below 1");
    if (request->end <= request->start)
        return fail(error, "--end must be later than --start");
    if (input_is_npy(request->input) &&
        (request->grey || request->scale > 1 || request->every > 1 || request->start > 0 ||
         isfinite(request->end)))
        return fail(error, "--grey, --scale, --every, --start and --end are for video and images");

    const struct {
        bool asked;
        unsigned feature;
        const char *option;
    } needs[] = {{request->nonnegative, SUNDER_RPCA_NONNEGATIVE, "nonnegative"},
                 {settings->huber > 0, SUNDER_RPCA_HUBER, "huber"},
                 {request->tune, SUNDER_RPCA_TUNE, "tune"}};
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (needs[i].asked &&
            !(sunder_rpca_find_solver(settings->solver)->features & needs[i].feature))
            return fail(error, "%s does not take --%s; `sunder solvers` shows which do",
                        settings->solver, needs[i].option);
    settings->nonnegative = request->nonnegative;
    if (settings->sparsity == 0) /* as typed: an empty S, where the library's 0 would search */
        settings->sparsity = DBL_MIN;
    settings->sparsity = fmax(settings->sparsity, 0);
    return true;
}

static bool has_pictures_for_outputs(const Decomposition *d, Error *error)
{
    for (int i = 0; i < OUTPUT_REPORT; i++) {
        const char *path = d->request->outputs[i];
        if (path && !output_is_npy(path) && !d->has_pictures)
            return fail(error,
                        "%s: the columns of %s are not pictures; write .npy, or give an "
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
    return status >= 0 || status == SUNDER_ERR_CANCELLED ||
           fail(error, "%s: %s failed: %s", d->name, d->settings.solver,
                sunder_status_text(status));
}

/* One output that fails does not cost the others. */
static ExitStatus write_outputs(const Decomposition *d)
{
    const bool whole = (sunder_rpca_result(d->rpca)->converged || stop_requested) && !d->damaged;
    ExitStatus status = whole ? STATUS_OK : STATUS_INCOMPLETE;
    Error error;
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        if (!d->request->outputs[i] ||
            (i == OUTPUT_REPORT ? report_write(d, &error)
                                : output_write_part(d, (SunderRpcaPart)i, &error)))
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
        check_request(request, operands, &error) ? outputs_check(request, &error) : STATUS_USAGE;
    if (status == STATUS_USAGE)
        return usage_error(&decompose_command, "%s", error.text);
    message_set_verbosity(request->quiet ? VERBOSITY_QUIET : VERBOSITY_NORMAL);

    Decomposition d = {
        .request = request, .settings = request->settings, .name = request->address.name};
    d.settings.progress = report_progress;
    d.settings.user = &d;
    av_bprint_init(&d.history, 0, AV_BPRINT_SIZE_UNLIMITED);
    const bool solved =
        status == STATUS_OK &&
        (input_is_npy(request->input) ? input_read_npy : input_read_footage)(&d, &error) &&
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
               "  sunder decompose passes/ --solver admip --nonnegative --low-rank clear/\n"
               "  sunder decompose clip.mp4 --scale 2 --low-rank back.mkv --report fit.json\n"
               "  sunder decompose clip.mp4 --scale 4 --solver lbd     list foreign frames\n",
    .closing = "INPUT is a .npy file, a video, a folder of images or in%06d.png. A frame is a\n"
               "column, and NaN is a missing entry.\n\n"
               "Exit status: 0 done, 1 failed, 2 wrong usage, 3 short of the tolerance or some\n"
               "input damaged.\n",
    .options = table,
    .run = run,
};
