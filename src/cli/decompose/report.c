/* What the user is told: progress, the summary, the outlying columns, and --report. */
#include <inttypes.h>
#include <libavutil/avstring.h>
#include <math.h>
#include <string.h>

#include "cli/common/json.h"
#include "cli/common/stop.h"
#include "decompose.h"
#include "video/clock.h"

static const double REDRAW_SECONDS = 0.2;

static void add_number(AVBPrint *out, const char *key, double value)
{
    if (isfinite(value))
        av_bprintf(out, ",\"%s\":%.15g", key, value);
    else
        av_bprintf(out, ",\"%s\":null", key);
}

static void add_state(AVBPrint *out, const SunderRpcaResult *state, double seconds)
{
    av_bprintf(out, ",\"seconds\":%.6f,\"rank\":%d", seconds, state->rank);
    add_number(out, "residual", state->residual);
    add_number(out, "error", state->error);
    add_number(out, "objective", state->objective);
}

int report_progress(void *user, const SunderRpcaResult *state)
{
    Decomposition *d = user;
    const double now = clock_now();
    if (d->request->outputs[OUTPUT_REPORT] && state->iterations && !d->tuning) {
        av_bprintf(&d->history, "%s\n{\"iteration\":%d", d->history.len ? "," : "",
                   state->iterations);
        add_state(&d->history, state, now - d->started);
        av_bprintf(&d->history, "}");
    }
    if (now >= d->next_draw && message_status_width()) {
        char line[80] = "estimating the parameters";
        if (state->iterations)
            snprintf(line, sizeof line, "%siteration %d, rank %d, error %.1e of %.0e",
                     d->tuning ? "tuning: " : "", state->iterations, state->rank, state->error,
                     state->tolerance);
        message_status(line);
        d->next_draw = now + REDRAW_SECONDS;
    }
    return stop_requested;
}

static bool lists_columns(const Decomposition *d)
{
    return sunder_rpca_find_solver(d->settings.solver)->features & SUNDER_RPCA_OUTLYING_COLUMNS;
}

static bool by_rows(const Decomposition *d)
{
    return d->settings.groups == SUNDER_RPCA_BY_ROWS;
}

static void add_outliers(AVBPrint *out, const Decomposition *d)
{
    const char *comma = "";
    av_bprintf(out, ",\n\"outlying_%s\":[", by_rows(d) ? "rows" : "columns");
    for (int j = 0; j < (by_rows(d) ? d->rows : d->columns); j++) {
        if (sunder_rpca_is_outlying(d->rpca, j)) {
            av_bprintf(out, "%s%d", comma, j);
            comma = ",";
        }
    }
    av_bprintf(out, "]");
    if (!d->moments || by_rows(d))
        return;
    comma = "";
    av_bprintf(out, ",\n\"outlying_frames\":[");
    for (int j = 0; j < d->columns; j++) {
        if (sunder_rpca_is_outlying(d->rpca, j)) {
            av_bprintf(out, "%s{\"frame\":%" PRId64 ",\"time\":%.3f}", comma, d->moments[j].frame,
                       video_seconds(&d->format, d->moments[j].pts));
            comma = ",";
        }
    }
    av_bprintf(out, "]");
}

static void add_parameters(AVBPrint *out, const SunderRpcaResult *result)
{
    const struct {
        const char *key;
        double value;
    } used[] = {{"lambda", result->lambda},
                {"noise", result->noise},
                {"mu", result->mu},
                {"tau", result->tau},
                {"kappa", result->kappa},
                {"rank", result->target_rank},
                {"sparsity", result->target_sparsity}};
    av_bprintf(out, ",\n\"parameters\":{\"tolerance\":%.15g", result->tolerance);
    for (size_t i = 0; i < sizeof used / sizeof *used; i++)
        if (used[i].value > 0)
            add_number(out, used[i].key, used[i].value);
    av_bprintf(out, "}");
}

bool report_write(const Decomposition *d, Error *error)
{
    const SunderRpcaResult *result = sunder_rpca_result(d->rpca);
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprintf(&out, "{\"solver\":\"%s\"", d->settings.solver);
    json_add_text(&out, "input", d->name);
    json_add_text(&out, "precision", is_single(d) ? "float" : "double");
    av_bprintf(&out, ",\"rows\":%d,\"columns\":%d,\"missing\":%" PRId64 ",\"damaged\":%" PRId64,
               d->rows, d->columns, d->missing, d->damaged);
    if (d->map.count)
        av_bprintf(&out, ",\"measurements\":%d", d->map.count);
    if (d->has_pictures)
        av_bprintf(&out, ",\"width\":%d,\"height\":%d", d->format.width, d->format.height);
    av_bprintf(&out, ",\n\"converged\":%s,\"iterations\":%d", result->converged ? "true" : "false",
               result->iterations);
    add_state(&out, result, d->seconds);
    add_number(&out, "gap", result->gap);
    add_number(&out, "nuclear_norm", result->nuclear_norm);
    add_number(&out, "l1_norm", result->l1_norm);
    add_number(&out, "sparsity", result->sparsity);
    add_parameters(&out, result);
    if (lists_columns(d))
        add_outliers(&out, d);
    av_bprintf(&out, ",\n\"history\":[%s]}\n", d->history.str);
    const bool ok = (av_bprint_is_complete(&d->history) || fail_memory(error)) &&
                    output_write_text(d->request, d->request->outputs[OUTPUT_REPORT], &out, error);
    av_bprint_finalize(&out, NULL);
    return ok;
}

/* On standard output, unless something else goes there. */
static bool print_outliers(const Decomposition *d, Error *error)
{
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    const char *kind = by_rows(d) ? "row" : d->moments ? "frame" : "column";
    int count = 0;
    for (int j = 0; j < (by_rows(d) ? d->rows : d->columns); j++) {
        if (!sunder_rpca_is_outlying(d->rpca, j))
            continue;
        count++;
        char name[256];
        av_strlcpy(name, (by_rows(d) ? sheet_row_name : sheet_column_name)(&d->sheet, j),
                   sizeof name);
        make_printable(name);
        if (d->moments && !by_rows(d))
            av_bprintf(&out, "frame %" PRId64 " at %.3f s\n", d->moments[j].frame,
                       video_seconds(&d->format, d->moments[j].pts));
        else
            av_bprintf(&out, "%s %d%s%s\n", kind, j, *name ? ": " : "", name);
    }
    bool taken = false;
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        const char *path = d->request->outputs[i];
        taken |= path && (!strcmp(path, "-") || !strcmp(path, "/dev/stdout"));
    }
    message_note("%d outlying %s%s", count, kind, plural(count));
    const bool ok = taken || output_write_text(d->request, "-", &out, error);
    av_bprint_finalize(&out, NULL);
    return ok;
}

bool report_summary(const Decomposition *d, Error *error)
{
    const SunderRpcaResult *result = sunder_rpca_result(d->rpca);
    const SunderRpcaSettings *given = &d->request->settings;
    message_note("%s: %d x %d, %s: rank %d, %.3g%% sparse, residual %.1e, objective %.8g, %d "
                 "iteration%s in %.2f s",
                 d->name, d->rows, d->columns, given->solver, result->rank, 100 * result->sparsity,
                 result->residual, result->objective, result->iterations,
                 plural(result->iterations), d->seconds);

    if (!isnan(result->gap))
        message_note("the duality gap is %.1e", result->gap);
    if (d->sheet.width)
        message_note("read %s header, %d column%s of labels, a decimal %s and %" PRId64
                     " missing cell%s",
                     d->sheet.header < 0 ? "no" : "a", d->sheet.width - d->columns,
                     plural(d->sheet.width - d->columns),
                     d->sheet.decimal == ',' ? "comma" : "point", d->missing, plural(d->missing));
    if (d->sheet.has_total)
        message_note("left out the last row, a total");

    const bool tuned = d->request->tune;
    const bool estimated_lambda = given->lambda == 0 && strstr(given->solver, "-max");
    const struct {
        bool chosen;
        const char *option;
        double value;
    } choices[] = {{tuned || estimated_lambda, "lambda", result->lambda},
                   {given->rank == 0, "rank", result->target_rank},
                   {given->sparsity == 0, "sparsity", result->target_sparsity},
                   {tuned || given->noise < 0, "noise", result->noise},
                   {tuned || given->mu == 0, "mu", result->mu},
                   {tuned || given->tau == 0, "tau", result->tau}};
    char chosen[256] = "";
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++)
        if (choices[i].chosen && choices[i].value > 0)
            av_strlcatf(chosen, sizeof chosen, " --%s %.6g", choices[i].option, choices[i].value);
    if (*chosen)
        message_note("chose%s", chosen);
    if (d->damaged)
        message_error("%s: %" PRId64 " damaged frame%s", d->name, d->damaged, plural(d->damaged));
    if (!result->converged && result->error == 1)
        message_error("%s: %s found no split that it can vouch for; if huge entries stand for "
                      "missing ones, name them with --missing, or else try another solver",
                      d->name, given->solver);
    else if (!result->converged)
        message_error("%s: stopped at an error of %.1e, short of the tolerance %g%s", d->name,
                      result->error, result->tolerance,
                      stop_requested ? "" : "; raise --max-iterations or --tolerance");
    return !lists_columns(d) || print_outliers(d, error);
}
