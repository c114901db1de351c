#include "merge.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/mem.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/file_name.h"
#include "cli/options/parser.h"
#include "cli/pages/report/part.h"
#include "fingerprint.h"
#include "join.h"
#include "retake.h"
#include "task.h"
#include "video/address.h"
#include "video/file.h"

#define MAX_FILE_BYTES ((size_t)1 << 30)

typedef struct Merge {
    bool missing, force;     /* the options */
    const char *report_path; /* another, or NULL */
    const char *path;
    char *text;
    Task *tasks;
    int count;
    MergedTracks tracks;
    Report report;
} Merge;

/* Of jobs. */
typedef struct Tally {
    int unfinished, damaged;
    int outdated; /* among the unfinished: running them again will not help */
} Tally;

static const Option table[] = {
    {"missing", OPTION_FLAG, offsetof(Merge, missing),
     .help = "print the jobs that have yet to finish, and no events"},
    {"report", OPTION_TEXT, offsetof(Merge, report_path), "PATH",
     .help = "write an HTML page too, or the plan's own elsewhere"},
    {"force", OPTION_FLAG, offsetof(Merge, force), .help = "overwrite outputs that exist",
     .letter = 'f'},
    {0},
};

static bool read_plan(Merge *merge, Error *error)
{
    size_t size, lines = 1;
    uint8_t *bytes;
    if (!file_load(merge->path, MAX_FILE_BYTES, &bytes, &size, error))
        return false;
    merge->text = (char *)bytes;
    if (strlen(merge->text) != size)
        return fail(error, "%s: not a plan", merge->path);
    for (size_t i = 0; i < size; i++)
        lines += merge->text[i] == '\n';
    if (!(merge->tasks = calloc(lines, sizeof(Task))))
        return fail_memory(error);
    merge->count = 0;
    char *rest = merge->text;
    for (int number = 1; rest; number++) {
        Task task = {number, .line = strsep(&rest, "\n")};
        Error problem;
        const bool ok = task_read(&task, &problem);
        if (task.input)
            merge->tasks[merge->count++] = task;
        else
            task_free(&task);
        if (!ok)
            return fail(error, "%s, line %d: %s", merge->path, number, problem.text);
    }
    return merge->count || fail(error, "%s: holds no job", merge->path);
}

/* A job's events, with a zero in place of each line end. */
typedef struct Lines {
    char *text;
    size_t size;
    Record last;
} Lines;

/* True if they are whole: every line an event, motions in pairs, and input_done at the end. */
static bool load_events(Lines *lines, const char *path, Error *error)
{
    if (!file_load(path, MAX_FILE_BYTES, (uint8_t **)&lines->text, &lines->size, error))
        return false;
    bool open = false, done = false;
    char *line = lines->text;
    int number = 1;
    for (char *end; (end = strchr(line, '\n')) != NULL; line = end + 1, number++) {
        *end = '\0';
        const Record *record = &lines->last;
        if (done || !record_parse(&lines->last, line))
            return fail(error, "%s, line %d: not an event of this job", path, number);
        if (!record->known)
            continue;
        const EventType type = record->event.type;
        if (type == (open ? EVENT_MOTION_START : EVENT_MOTION_END))
            return fail(error, "%s, line %d: a motion lacks its start or end", path, number);
        open = type == EVENT_MOTION_START || (open && type != EVENT_MOTION_END);
        done = type == EVENT_INPUT_DONE;
    }
    return (done && line == lines->text + lines->size) || fail(error, "%s: is cut short", path);
}

static bool is_finished(const Record *done, Error *error)
{
    if (done->outcome.error)
        return fail(error, "it failed with \"%s\"", done->outcome.error);
    return !done->outcome.stopped || fail(error, "it was stopped");
}

static void join_lines(Join *join, const Stretch *stretch, Lines *lines)
{
    const char *end = lines->text + lines->size;
    const bool has_objects = record_has_counts(&lines->last);
    join_enter(join, stretch, &lines->last);
    for (const char *p = lines->text; has_objects && p < end; p += strlen(p) + 1)
        if (record_parse(&lines->last, p))
            join_show(join, &lines->last);
    join_open(join);
    for (const char *p = lines->text; p < end; p += strlen(p) + 1)
        if (record_parse(&lines->last, p))
            join_add(join, &lines->last, p);
}

static int64_t merged_id(const void *join, int64_t object)
{
    return join_object_id(join, object);
}

static void add_pictures(const Task *task, const Join *join, const Lines *lines)
{
    Error why;
    if (task->report_part &&
        part_load(join->report, task->report_part, (Renumbering){merged_id, join}, &why))
        return;
    if (task->report_part)
        message_note("%s; job %d's pictures are taken from the footage", why.text, task->number);
    if (lines->last.outcome.frames)
        retake_pictures(join->report, &task->command, lines->text, lines->size);
}

/* Returns whether the job finished. Without `join`, prints the job if it did not. */
static bool take_task(const Task *task, Join *join, Tally *tally)
{
    Lines lines = {0};
    Error why;
    if (!fingerprints_still_hold(task->events, &why)) {
        message_error("job %d is out of date: %s", task->number, why.text);
        tally->unfinished++;
        tally->outdated++;
        return false;
    }
    const bool whole = load_events(&lines, task->events, &why);
    const bool finished = whole && is_finished(&lines.last, &why);
    tally->unfinished += !finished;
    tally->damaged += finished && lines.last.outcome.damaged;
    if (!finished && join)
        message_error("job %d is missing (%s from %s): %s", task->number, join->input,
                      time_text(task->stretch.start).text, why.text);
    else if (!finished)
        puts(task->line);
    if (whole && join)
        join_lines(join, &task->stretch, &lines);
    if (whole && join && join->report)
        add_pictures(task, join, &lines);
    record_free(&lines.last);
    av_free(lines.text);
    return finished;
}

/* Joins the jobs of one input, from *next on. */
static bool join_input(Merge *merge, int *next, Tally *tally, Error *error)
{
    const Task *task = &merge->tasks[*next], *end = merge->tasks + merge->count;
    Address address;
    address_parse(&address, task->input, NULL);
    if (!merged_tracks_begin(&merge->tracks, task->tracks, task->input, merge->force || task->force,
                             error))
        return false;
    Join join;
    Report *report = *merge->report.path ? &merge->report : NULL;
    join_begin(&join, address.name, &merge->tracks, report);
    if (report)
        report_begin_input(report, address.name, false);
    char missing[256] = "";
    do {
        if (!take_task(task, &join, tally))
            av_strlcatf(missing, sizeof missing, "%s %d",
                        *missing ? "," : "missing jobs:", task->number);
        task++;
    } while (task < end && !strcmp(task->input, task[-1].input) &&
             task->stretch.start >= task[-1].stretch.end);
    *next = (int)(task - merge->tasks);
    const bool joined = join_end(&join, *missing ? missing : NULL) || fail_memory(error);
    if (report)
        report_end_input(report);
    return merged_tracks_end(&merge->tracks, error) && joined;
}

static bool open_report(Merge *merge, Error *error)
{
    const Task *first = merge->tasks;
    const char *path = merge->report_path ? merge->report_path : first->report;
    char folder[PATH_MAX];
    if (!path || merge->missing)
        return true;
    if (!merge->force && !first->force && !path_is_stream(path) && access(path, F_OK) == 0)
        return fail(error, "%s: exists; --force overwrites it", path);
    if (access(path_folder(folder, path), W_OK) < 0)
        return fail(error, "%s: cannot write: %s", path, strerror(errno));
    report_open(&merge->report, path);
    return true;
}

static ExitStatus merge_plan(Merge *merge)
{
    Error error;
    if (merge->report_path && !report_check_path(merge->report_path, &error))
        return usage_error(&merge_command, "%s", error.text);
    bool ok = read_plan(merge, &error) && open_report(merge, &error);
    Tally tally = {0};
    for (int next = 0; ok && next < merge->count;) {
        if (merge->missing)
            take_task(&merge->tasks[next++], NULL, &tally);
        else
            ok = join_input(merge, &next, &tally, &error);
    }
    ok = ok && merged_tracks_close(&merge->tracks, &error) &&
         (!*merge->report.path || report_save(&merge->report, &error));
    if (ok && (fflush(stdout) || ferror(stdout)))
        ok = fail(&error, "standard output: cannot write: %s", strerror(errno));
    if (!ok) {
        message_error("%s", error.text);
        return STATUS_FAILED;
    }
    if (!(merge->missing ? tally.outdated : tally.unfinished || tally.damaged))
        return STATUS_OK;
    message_note("%d jobs: %d missing, %d with damaged footage%s", merge->count, tally.unfinished,
                 tally.damaged,
                 tally.outdated     ? "; make a new plan, which keeps what still holds"
                 : tally.unfinished ? "; --missing prints those to run again"
                                    : "");
    return tally.unfinished == merge->count ? STATUS_FAILED : STATUS_INCOMPLETE;
}

static ExitStatus run(int argc, char **argv)
{
    Merge merge = {0};
    Options options = {.command = &merge_command, .target = &merge};
    ExitStatus status;
    if (options_parse(&options, argc, argv, &status)) {
        merge.path = options.operands.count == 1 ? options.operands.items[0] : NULL;
        status = merge.path ? merge_plan(&merge)
                            : usage_error(&merge_command, "merge takes one plan, as saved from "
                                                          "`sunder plan`");
    }
    for (int i = 0; i < merge.count; i++)
        task_free(&merge.tasks[i]);
    report_close(&merge.report);
    free(merge.tasks);
    av_free(merge.text);
    options_free(&options);
    return status;
}

const Command merge_command = {
    .name = "merge",
    .usage = "[options] PLAN",
    .opening = "Joins the events of a plan's jobs into those of one run, as JSON Lines:\n"
               "  sunder merge plan > events.jsonl\n"
               "  sunder merge --missing plan | parallel          run the rest\n",
    .closing = "Exit status: 0 done, 1 failed, 2 wrong usage, 3 some job is missing or some\n"
               "footage damaged.\n",
    .options = table,
    .run = run,
};
