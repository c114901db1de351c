#include "merge.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/mem.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options/parser.h"
#include "fingerprint.h"
#include "join.h"
#include "shell.h"
#include "video/address.h"
#include "video/file.h"

#define MAX_FILE_BYTES ((size_t)1 << 30)

typedef struct Task {
    int number;       /* its line in the plan, from 1, which is its index in a Slurm array */
    const char *line; /* as written */
    char *words;      /* a copy, split; `input` and `events` point into it */
    const char *input, *events;
    Stretch stretch;
    const char *tracks; /* the value of --tracks, or NULL; it lies in `words` too */
    bool force;
} Task;

typedef struct Merge {
    bool missing, force; /* the options */
    const char *path;
    char *text;
    Task *tasks;
    int count;
    MergedTracks tracks;
} Merge;

/* Of jobs. */
typedef struct Tally {
    int unfinished, damaged;
    int outdated; /* among the unfinished: running them again will not help */
} Tally;

static const Option table[] = {
    {"missing", OPTION_FLAG, offsetof(Merge, missing),
     .help = "print the jobs that have yet to finish, and no events"},
    {"force", OPTION_FLAG, offsetof(Merge, force), .help = "overwrite outputs that exist",
     .letter = 'f'},
    {0},
};

static void read_setting(Stretch *stretch, const char *option, const char *value)
{
    double *field = !strcmp(option, "--start")        ? &stretch->start
                    : !strcmp(option, "--end")        ? &stretch->end
                    : !strcmp(option, "--event-gap")  ? &stretch->event_gap
                    : !strcmp(option, "--min-length") ? &stretch->min_length
                                                      : NULL;
    char *end;
    const double number = strtod(value, &end);
    if (field && !*end) /* a plan repeats in plain seconds whatever the user typed otherwise */
        *field = number;
}

/* A plan spells these out, after whatever the user typed. */
static void read_word(Task *task, const char *word)
{
    av_strstart(word, "--tracks=", &task->tracks);
    task->force |= !strcmp(word, "--force");
    if (!strcmp(word, "--objects") || !strcmp(word, "--no-objects"))
        task->stretch.objects = !strcmp(word, "--objects");
}

/* A job ends with `-- INPUT > EVENTS`. A blank line or a comment leaves task->input NULL. */
static bool read_task(Task *task, Error *error)
{
    SunderSettings defaults;
    sunder_default_settings(&defaults, sizeof defaults);
    task->stretch = (Stretch){0, INFINITY, defaults.event_gap, defaults.min_length, false};
    TextList words = {0};
    bool ok = ((task->words = strdup(task->line)) || fail_memory(error)) &&
              shell_split(task->words, &words, error);
    const int end = words.count - 4;
    if (ok && end > 0 && !strcmp(words.items[end], "--") && !strcmp(words.items[end + 2], ">")) {
        task->input = words.items[end + 1];
        task->events = words.items[end + 3];
        for (int i = 1; i < end; i++) {
            read_setting(&task->stretch, words.items[i - 1], words.items[i]);
            read_word(task, words.items[i]);
        }
    } else if (ok && words.count) {
        ok = fail(error, "not a job from `sunder plan`");
    }
    free(words.items);
    return ok;
}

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
        const bool ok = read_task(&task, &problem);
        if (task.input)
            merge->tasks[merge->count++] = task;
        else
            free(task.words);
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
    join_begin(&join, address.name, &merge->tracks);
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
    return merged_tracks_end(&merge->tracks, error) && joined;
}

static ExitStatus merge_plan(Merge *merge)
{
    Error error;
    bool ok = read_plan(merge, &error);
    Tally tally = {0};
    for (int next = 0; ok && next < merge->count;) {
        if (merge->missing)
            take_task(&merge->tasks[next++], NULL, &tally);
        else
            ok = join_input(merge, &next, &tally, &error);
    }
    ok = ok && merged_tracks_close(&merge->tracks, &error);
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
        free(merge.tasks[i].words);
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
