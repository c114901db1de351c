#include "task.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "shell.h"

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
    av_strstart(word, "--report=", &task->report);
    av_strstart(word, "--report-part=", &task->report_part);
    task->force |= !strcmp(word, "--force");
    if (!strcmp(word, "--objects") || !strcmp(word, "--no-objects"))
        task->stretch.objects = !strcmp(word, "--objects");
}

bool task_read(Task *task, Error *error)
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
        task->command = (TextList){words.items, end + 2};
        return true;
    }
    if (ok && words.count)
        ok = fail(error, "not a job from `sunder plan`");
    free(words.items);
    return ok;
}

void task_free(Task *task)
{
    free(task->command.items);
    free(task->words);
}
