/* The options of `sunder decompose`, and how they must fit together. */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options/value.h"
#include "decompose.h"

#define OF(field) offsetof(Request, field)
#define SETTING(field) offsetof(Request, settings.field)
#define BELOW_ONE 0.999999

#define CHOICES(function, ...)                                                                     \
    static const char *function(int index)                                                         \
    {                                                                                              \
        return (const char *const[]){__VA_ARGS__, NULL}[index];                                    \
    }

CHOICES(svd_choice, "auto", "gram", "dense", "randomized", "lanczos")
CHOICES(precision_choice, "auto", "float", "double")
CHOICES(retraction_choice, "orthographic", "projective")
CHOICES(delimiter_choice, "auto", "comma", "semicolon", "tab", "space", "bar")
CHOICES(decimal_choice, "auto", "point", "comma")
CHOICES(answer_choice, "auto", "yes", "no")

/* clang-format off */
const Option decompose_options[] = {
    {"Outputs", .type = OPTION_HEADING},
    {"low-rank", OPTION_TEXT, OF(outputs[OUTPUT_LOW_RANK]), "PATH",
     "L, as .npy, .csv, a video, a folder/ or name%06d.png", .common = true},
    {"sparse", OPTION_TEXT, OF(outputs[OUTPUT_SPARSE]), "PATH",
     "S, likewise; pictures show its size", .common = true},
    {"left", OPTION_TEXT, OF(outputs[OUTPUT_LEFT]), "PATH",
     .help = "U of L = U diag(values) V', as .npy, .csv or .tsv"},
    {"values", OPTION_TEXT, OF(outputs[OUTPUT_VALUES]), "PATH",
     .help = "the singular values, likewise"},
    {"right", OPTION_TEXT, OF(outputs[OUTPUT_RIGHT]), "PATH", .help = "V, likewise"},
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
     .min = 1, .max = INT_MAX, .word = "none", .word_value = SUNDER_RPCA_NO_RANK, .common = true},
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
    {"groups", OPTION_TEXT, OF(groups), "KIND",
     .help = "S is sparse by columns, rows, or tiles such as 4x4"},
    {"kappa", OPTION_REAL, SETTING(kappa), "X", "lbd: the weight of the columns' norms against L",
     .min = DBL_MIN, .max = DBL_MAX},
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
    {"retraction", OPTION_CHOICE, SETTING(retraction), "KIND",
     "manifold: orthographic or projective", .choice = retraction_choice},
    {"precision", OPTION_CHOICE, OF(precision), "TYPE", "auto, float or double",
     .choice = precision_choice},
    {"threads", OPTION_INT, SETTING(threads), "N", "every count gives the same answer",
     .min = 1, .max = SUNDER_RPCA_MAX_THREADS, .word = "auto"},

    {"Matrices", .type = OPTION_HEADING},
    {"missing", OPTION_TEXT, OF(missing), "VALUE",
     .help = "entries of this value are missing, as NaN is"},
    {"header", OPTION_CHOICE, OF(hints.header), "ANSWER",
     "CSV: whether the first row is names: auto, yes or no", .choice = answer_choice},
    {"labels", OPTION_CHOICE, OF(hints.labels), "ANSWER", "and the first column",
     .choice = answer_choice},
    {"delimiter", OPTION_CHOICE, OF(delimiter), "MARK", "auto, comma, semicolon, tab, space or bar",
     .choice = delimiter_choice},
    {"decimal", OPTION_CHOICE, OF(decimal), "MARK", "auto, point or comma",
     .choice = decimal_choice},
    {"operator", OPTION_TEXT, OF(sensing), "A",
     .help = "INPUT is measurements, by cosine, fourier, or the matrix in a file"},
    {"shape", OPTION_TEXT, OF(shape_text), "ROWSxCOLUMNS", .help = "of what that matrix measured"},

    {"Video and images", .type = OPTION_HEADING},
    {"picture", OPTION_FLAG, OF(picture), .help = "the matrix is one image, and so are L and S"},
    {"grey", OPTION_FLAG, OF(grey), .help = "leave out the colour"},
    {"scale", OPTION_INT, OF(scale), "N", "shrink the frames to 1/N", .min = 1, .max = 256},
    {"every", OPTION_INT, OF(every), "N", "take every Nth frame", .min = 1, .max = INT_MAX},
    {"start", OPTION_TIME, OF(start), "TIME", "leave out what comes before", .min = 0, .max = 1e9},
    {"end", OPTION_TIME, OF(end), "TIME", "and what comes after", .min = 0, .max = 1e9},
    {0},
};
/* clang-format on */

/* Two whole numbers from 1, as in 64x48. */
static bool read_pair(const char *text, int *first, int *second)
{
    char *end;
    const long a = strtol(text, &end, 10), b = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    *first = (int)a;
    *second = (int)b;
    return !*end && a > 0 && b > 0 && FFMAX(a, b) <= SUNDER_RPCA_MAX_LONG_SIDE / 4;
}

static bool read_words(Request *request, Error *error)
{
    SunderRpcaSettings *settings = &request->settings;
    const char *groups = request->groups, *sensing = request->sensing;
    settings->groups = !groups                      ? SUNDER_RPCA_BY_DEFAULT
                       : !strcmp(groups, "columns") ? SUNDER_RPCA_BY_COLUMNS
                       : !strcmp(groups, "rows")    ? SUNDER_RPCA_BY_ROWS
                                                    : SUNDER_RPCA_BY_TILES;
    if (settings->groups == SUNDER_RPCA_BY_TILES &&
        !read_pair(groups, &settings->tile_width, &settings->tile_height))
        return fail(error, "--groups %s: give columns, rows, or the size of a tile as in 4x4",
                    groups);

    request->operator_kind = !sensing                      ? OPERATOR_NONE
                             : !strcmp(sensing, "cosine")  ? OPERATOR_COSINE
                             : !strcmp(sensing, "fourier") ? OPERATOR_FOURIER
                                                           : OPERATOR_DENSE;
    const bool dense = request->operator_kind == OPERATOR_DENSE;
    if (dense && !input_is_npy(sensing) && !is_sheet_path(sensing))
        return fail(error, "--operator %s: give cosine, fourier, or a matrix as .npy or .csv",
                    sensing);
    if (dense != (request->shape_text != NULL) ||
        (dense && !read_pair(request->shape_text, &request->shape[0], &request->shape[1])))
        return fail(error, "--operator FILE and --shape ROWSxCOLUMNS go together");

    char *end = NULL;
    request->fill_value = request->missing ? strtod(request->missing, &end) : NAN;
    if (end && (*end || end == request->missing))
        return fail(error, "--missing %s: is not a number", request->missing);
    request->hints.delimiter = "\0,;\t |"[request->delimiter];
    request->hints.decimal = "\0.,"[request->decimal];
    return true;
}

static bool suits_the_input(const Request *request, Error *error)
{
    const bool numbers = input_is_npy(request->input) || is_sheet_path(request->input);
    if (numbers && (request->grey || request->scale > 1 || request->every > 1 ||
                    request->start > 0 || isfinite(request->end) || request->picture))
        return fail(
            error,
            "--grey, --scale, --every, --start, --end and --picture are for video and images");
    if (request->sensing &&
        (!numbers || request->tune || request->missing || request->precision == PRECISION_FLOAT))
        return fail(error,
                    "--operator takes .npy, CSV or TSV in double, without --tune or --missing");
    return request->end > request->start || fail(error, "--end must be later than --start");
}

static bool suits_the_solver(const Request *request, Error *error)
{
    SunderRpcaSettings settings = request->settings;
    const bool tiles = settings.groups == SUNDER_RPCA_BY_TILES;
    const struct {
        bool asked;
        unsigned feature;
        const char *option;
    } needs[] = {
        {request->nonnegative, SUNDER_RPCA_NONNEGATIVE, "nonnegative"},
        {settings.huber > 0, SUNDER_RPCA_HUBER, "huber"},
        {request->tune, SUNDER_RPCA_TUNE, "tune"},
        {request->sensing != NULL, SUNDER_RPCA_OPERATOR, "operator"},
        {tiles, SUNDER_RPCA_GROUPS, "groups of tiles"},
        {request->groups != NULL, SUNDER_RPCA_GROUPS | SUNDER_RPCA_OUTLYING_COLUMNS, "groups"}};
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (needs[i].asked &&
            !(sunder_rpca_find_solver(settings.solver)->features & needs[i].feature))
            return fail(error, "%s does not take --%s; `sunder solvers` shows which do",
                        settings.solver, needs[i].option);
    if (settings.rank < 0 && strcmp(settings.solver, "sparcs") != 0)
        return fail(error, "only sparcs takes --rank none");
    settings.measurements = request->sensing != NULL;
    const char *lacking = sunder_rpca_lacking(&settings);
    return !lacking || fail(error, "with --operator, %s needs --%s; spcp-sum needs nothing",
                            settings.solver, lacking);
}

bool request_check(Request *request, const TextList *operands, Error *error)
{
    SunderRpcaSettings *settings = &request->settings;
    if (operands->count != 1)
        return fail(error, operands->count ? "decompose takes one input" : "no input is named");
    request->input = operands->items[0];
    address_parse(&request->address, request->input, NULL);
    if (settings->sparsity == 1)
        return fail(error, "--sparsity must be below 1");
    settings->nonnegative = request->nonnegative;
    if (settings->sparsity == 0) /* as typed: an empty S, where the library's 0 would search */
        settings->sparsity = DBL_MIN;
    settings->sparsity = fmax(settings->sparsity, 0);
    return read_words(request, error) && suits_the_input(request, error) &&
           suits_the_solver(request, error);
}
